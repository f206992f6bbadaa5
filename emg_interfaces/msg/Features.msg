# Decision steps of 40 ms, one row each.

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
# The feature vector.
Matrix values
