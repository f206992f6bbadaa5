# All that Status says, and the rest of what a rider's display needs.
std_msgs/Header header

# These are described in State and Status.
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
bool paused
string pause_reason
string pause_detail
uint32 pause_count
string lapsed
# It may also be menu.
string sequence
string[] sequence_steps
uint32 sequence_done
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
