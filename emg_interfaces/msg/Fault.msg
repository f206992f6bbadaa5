# Stops and disarms the chair. Repeat it at 5 Hz or more for as long as arming must be refused.
std_msgs/Header header
# A code such as base_fault, and the cause in plain words.
string reason
string detail
