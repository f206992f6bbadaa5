# What the rider asks for. One comes at every decision step, as the supervisor's heartbeat.

# The stamp and `live` are those of the samples that it was decided from.
std_msgs/Header header
bool live
string profile_id

# Sample time of the decision.
float64 t_s
# Every command that the rider can give. ST is left out while it cannot be counted on.
string[] available
# The command decided at this step, and the one whose gesture lasts. Empty for none.
string command
string held
# No gesture is held or under way.
bool neutral
# good, doubtful or lost, and what is wrong in plain words.
string signal
string problem
# How near jaw, brow, brow_double, left_wink and right_wink are to firing; 1 fires.
float64[] meters
# The last jaw gesture has turned out to be chewing, or a single bite, and no steady clench.
bool eating
# Every channel is missing at once, which no electrode can cause.
bool link_lost
