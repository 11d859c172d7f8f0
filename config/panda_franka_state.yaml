# A Panda under a driver that publishes only FrankaState: multipanda_ros2, or franka_arm_ros2.
# Names are relative: start the nodes in the namespace of the robot's driver.
# The pages of the nodes in docs/ list every parameter.

/**/demo_recorder:
  ros__parameters:
    # With two arms it is franka_left_robot_state_broadcaster, or the like.
    pose_topic: franka_robot_state_broadcaster/robot_state
    base_frame: panda_link0
    # FrankaState holds the end effector that is set in Desk, and does not name it. This must be
    # its name: panda_hand_tcp for the Franka Hand, panda_link8 for none. The two are 103 mm and
    # 45 degrees apart.
    ee_frame: panda_hand_tcp

    # To teach with both hands on the arm, capture when it holds still, or when the gripper moves.
    # capture_on_dwell: true
    # capture_on_gripper: close
    # Check this name with: ros2 topic list
    gripper_topic: panda_gripper/joint_states

/**/pose_sampler:
  ros__parameters:
    # The frame of the targets, for a model that names none.
    base_frame: panda_link0
