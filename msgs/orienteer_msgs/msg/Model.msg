# A task that Orienteer has learned, or the news that there is none.

# When it was fitted, and the base frame of its poses.
std_msgs/Header header
# The frame that the poses are of; empty if it is not known.
string ee_frame

# The distribution, such as "bingham"; empty if there is no model.
string name
# How many poses were demonstrated.
uint32 pose_count
# For people: how good the model is, or why there is none.
string status
# The id of the recorder's keyframes, or of its marked demonstrations, that this answers;
# empty if it has another origin.
string keyframes_id

# The content of the model file, which has a version of its own. Programs read
# only this. Empty withdraws the last model: no target may be drawn from it any more.
string file
