# What the laser sees around the chair, as the supervisor understands it.
std_msgs/Header header

# Points are x (ahead) and y (left) in turn, in metres from the middle of the drive axle.
float32[] around_m
# Within the chair's outline: what the mask explains, and what it does not.
float32[] own_m
float32[] inside_m

float64 front_m
float64 rear_m
float64 width_m

# The laser's x (m), y (m) and yaw (rad), and who said so: tf, settings, or nobody (empty).
float64[3] scan_pose
bool upside_down
string mounted_by
# Steering help is on.
bool assist

# What should be mended, in plain words.
string[] notes
