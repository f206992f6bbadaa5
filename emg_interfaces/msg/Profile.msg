# The profile in use.
std_msgs/Header header
# A digest of the text. Messages made with this profile carry it.
string profile_id
# The profile file's text.
string json
