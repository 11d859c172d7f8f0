"""Stands in for move_group. It plans nothing, and prints what it hears as lines of JSON."""
import json
from typing import Any

import rclpy
from moveit_msgs.action import MoveGroup
from moveit_msgs.msg import Constraints, MoveItErrorCodes, TrajectoryConstraints
from rclpy.action import ActionServer
from rclpy.action.server import ServerGoalHandle
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import serialize_message
from rosidl_runtime_py import message_to_ordereddict
from trajectory_msgs.msg import JointTrajectoryPoint


def report(kind: str, message: Any) -> None:
    fields, size = message_to_ordereddict(message), len(serialize_message(message))
    print(json.dumps({"kind": kind, "fields": fields, "size": size}), flush=True)


def move(handle: ServerGoalHandle) -> MoveGroup.Result:
    goal, result = handle.request, MoveGroup.Result()
    kind = "plan" if goal.planning_options.plan_only else "execute"
    report(kind, goal.request.goal_constraints[0])
    known = goal.request.group_name == "panda_arm"
    codes = MoveItErrorCodes
    result.error_code.val = codes.SUCCESS if known else codes.INVALID_GROUP_NAME
    result.planned_trajectory.joint_trajectory.points = [JointTrajectoryPoint()] * 2
    handle.succeed()
    return result


rclpy.init()
node = rclpy.create_node("move_group")
server = ActionServer(node, MoveGroup, "move_action", move)
latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
node.create_subscription(
    Constraints, "pose_sampler/region", lambda m: report("region", m), latched)
node.create_subscription(
    TrajectoryConstraints, "pose_sampler/goal_regions", lambda m: report("goals", m), latched)
rclpy.spin(node)
