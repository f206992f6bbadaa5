# One output of the logic table (SU, SD, ST, TL or TR) or of an access method.
std_msgs/Header header
# Sample time of the decision.
float64 t_s
string command
