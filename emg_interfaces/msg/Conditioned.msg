# The front end's frames, at 100 Hz. Each table has one row a frame and one column a channel.

# The stamp, `live` and the source's rate are those of the samples that it was made from.
std_msgs/Header header
bool live
float64 source_rate_hz

string[] channels
int64 first_index
# 0-2048, at 8 counts to the microvolt.
Matrix envelope
# 0.2-3 Hz and 0.5-45 Hz, in microvolts.
Matrix eog
Matrix eeg
# Mean square of the muscle bands below and above the mains frequencies.
Matrix low_power
Matrix high_power
# 0 good, 1 hum, 2 settling, 3 moved, 4 poor contact, 5 flat, 6 railed, 7 not a number.
IntMatrix quality
