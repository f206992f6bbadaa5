# The supervisor's state.
std_msgs/Header header

bool armed
# The face works the computer, and the chair cannot be armed.
bool computer
# Why it last stopped, as a code such as estop or signal_lost, and in plain words.
string reason
string detail
# What stands in the way of arming now, in plain words. Empty when nothing does.
string not_ready
# The commands that arm it.
string[] arm_sequence

# The velocity sent to the base.
float64 linear_mps
float64 angular_radps
# The latched speed; negative in reverse.
float64 speed_mps
# The next speed-up moves backward.
bool reverse
# It moves only while a gesture lasts.
bool momentary
# An obstacle holds it.
bool blocked
# The last command acted on, and how many have been.
string last_command
uint32 command_count
