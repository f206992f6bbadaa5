# A transient pattern.
std_msgs/Header header
# Sample time of the decision.
float64 t_s
# FSCT, FDCT, LECT, RECT or NT.
string trigger
