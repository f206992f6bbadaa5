# The supervisor's state. A new field goes at the end, so that older bags still read.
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

# The chair is armed, but waits for trouble to pass. Only a new gesture moves it afterwards.
bool paused
# Why it waits, as a code such as electrode or signal_lost, and in plain words.
string pause_reason
string pause_detail
# How many pauses there have been since the start.
uint32 pause_count

# Why motion ended without a command, until the next one: distance, turn, time or doubt.
string lapsed

# The sequence under way: arm, disarm, computer, reverse or menu. Empty for none.
string sequence
# Its commands, and how many of them have been heard.
string[] sequence_steps
uint32 sequence_done

# How the chair is bending the rider's course. Empty while it is not.
string steering_help

# Nothing real moves.
bool simulated
# The carer has locked the chair, and nothing can arm it.
bool locked
# Where the obstacle is that holds it, such as front, left or back right.
string blocked_side

# The rider's other sequences. Each is empty if they cannot give it.
string[] disarm_sequence
string[] reverse_sequence
string[] computer_sequence
string[] menu_sequence

# An access program is running, so the face can go to the computer.
bool computer_ready
# What the rider chose to work there: mouse, keyboard, or empty for whatever was set up.
string tool
# The choices of the menu while it is open, and the one on offer:
# help, cancel_call, drive, mouse, keyboard, faster or slower.
string[] menu
string menu_choice
# Why the chair is calling for help: rider, signal_lost or asked. Empty while it is not.
string calling
# The paces that the carer allows, slowest first, and the one in use. With none, it is 0.
float64[] paces_mps
float64 pace_mps

# The rider's call for help, which works in every state. If it is one gesture other than a stop,
# the last is held.
string[] call_sequence

# locked, disarmed, computer, armed or paused. A locked chair's rider may be at the computer too.
string mode
# What has gone, and hmi/dismiss_sensor would do without: button or sensor. Empty for nothing.
string dismissable
