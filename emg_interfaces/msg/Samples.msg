# Consecutive samples of one or more channels.

# When the source received the last of them.
std_msgs/Header header
# True if a person wears the source now. False for recordings and the synthetic person.
bool live

float64 rate_hz
string[] channels
# Counts from the start of the stream, lost samples included: a jump is a gap.
int64 first_index
# One row for each sample and one column for each channel.
Matrix samples
