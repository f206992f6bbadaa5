# All that State says, and what the rider is in the middle of.
std_msgs/Header header

# These are described in State.
bool armed
bool computer
string reason
string detail
string not_ready
string[] arm_sequence
float64 linear_mps
float64 angular_radps
float64 speed_mps
bool reverse
bool momentary
bool blocked
string last_command
uint32 command_count

# The chair is armed, but waits for trouble to pass. Only a new gesture moves it afterwards.
bool paused
# Why it waits, as a code such as electrode or signal_lost, and in plain words.
string pause_reason
string pause_detail
# How many pauses there have been since the start.
uint32 pause_count

# Why motion ended without a command, until the next one: distance, turn, time or doubt.
string lapsed

# The sequence under way: arm, disarm, computer or reverse. Empty for none.
string sequence
# Its commands, and how many of them have been heard.
string[] sequence_steps
uint32 sequence_done

# How the chair is bending the rider's course. Empty while it is not.
string steering_help
