# The steady pattern of decision steps, one row each.
int64 NR=0
int64 EC=1
int64 RJM=2

# The stamp, `live` and the source's rate are those of the samples that it was made from.
std_msgs/Header header
bool live
float64 source_rate_hz
string profile_id

# The channels that the profile uses.
string[] channels
# Sample time at the end of each step.
float64[] t_s
# Bit masks: 1 FSCT, 2 FDCT, 4 LECT, 8 RECT, 16 NT.
int64[] triggers
# As in Conditioned, for each channel in use.
IntMatrix quality
# How near each gesture is to firing, as in Intent.
Matrix meters
# Log power of the muscles of the held gestures, and its running baseline.
Matrix effort
Matrix resting
int64[] pattern
float64[] confidence
