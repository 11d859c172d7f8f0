# Layouts for bags that store no definitions, and for live topics. A run of
# fields that is only passed over stands here as one array.

MSG: geometry_msgs/PoseWithCovariance
Pose pose
float64[36] covariance

MSG: geometry_msgs/PoseWithCovarianceStamped
std_msgs/Header header
PoseWithCovariance pose

MSG: nav_msgs/Odometry
std_msgs/Header header
string child_frame_id
geometry_msgs/PoseWithCovariance pose
float64[42] twist_and_covariance

MSG: sensor_msgs/Imu
std_msgs/Header header
geometry_msgs/Quaternion orientation
float64[9] orientation_covariance
float64[24] velocity_and_acceleration

MSG: franka_msgs/FlatState
# FrankaRobotState of franka_ros2 v0.1.0 to v0.1.9
std_msgs/Header header
float64[182] joints_forces_and_loads
float64[16] o_t_ee
float64[32] desired_and_commanded
float64[16] f_t_ee
float64[16] ee_t_k
float64[2] time_and_success_rate
uint8 robot_mode
bool[72] errors

MSG: franka_msgs/ForkState
# FrankaState of multipanda_ros2 and franka_arm_ros2
std_msgs/Header header
float64[185] joints_forces_and_loads
float64[16] o_t_ee
float64[32] desired_and_commanded
float64[16] f_t_ee
float64[48] f_t_ne_to_ee_t_k
float64[2] time_and_success_rate
uint8 robot_mode
bool[82] errors

MSG: franka_msgs/NestedState
# FrankaRobotState of franka_ros2 from v0.1.10 on
std_msgs/Header header
float64[26] collision_indicators
sensor_msgs/JointState[3] measured_desired_and_motor
float64[14] ddq_d_and_dtau_j
sensor_msgs/JointState tau_ext_hat_filtered
float64[10] elbow
SixStamped[2] wrenches
TenStamped[3] inertias
geometry_msgs/PoseStamped o_t_ee
geometry_msgs/PoseStamped[2] desired_and_commanded
geometry_msgs/PoseStamped f_t_ee
geometry_msgs/PoseStamped ee_t_k
SixStamped[3] twists_and_acceleration
float64[2] time_and_success_rate
uint8 robot_mode
bool[72] errors

MSG: franka_msgs/SixStamped
std_msgs/Header header
float64[6] values

MSG: franka_msgs/TenStamped
std_msgs/Header header
float64[10] values
