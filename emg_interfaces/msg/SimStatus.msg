# The score of the run in the built-in simulator.
std_msgs/Header header
string course
float64 distance_m
uint32 collisions
bool at_goal
