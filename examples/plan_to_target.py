#!/usr/bin/env python3
"""Ask pose_sampler for a target, and have MoveIt 2 plan to it.

The arm moves only with --execute. See docs/moveit.md.
"""
import argparse
import sys
from typing import Any

import rclpy
from moveit_msgs.action import MoveGroup
from moveit_msgs.msg import Constraints, MoveItErrorCodes
from rclpy.action import ActionClient
from rclpy.node import Node
from rclpy.task import Future
from rclpy.utilities import remove_ros_args
from std_srvs.srv import Trigger

PATIENCE = 30.0  # seconds


def wait(node: Node, future: Future, what: str) -> Any:
    rclpy.spin_until_future_complete(node, future, timeout_sec=PATIENCE)
    if not future.done():
        sys.exit(f"no {what} within {PATIENCE:.0f} s")
    return future.result()


def next_target(node: Node) -> Constraints:
    # Targets are not latched: listen first, then ask.
    target = Future()
    node.create_subscription(Constraints, "pose_sampler/target_constraints", target.set_result, 1)
    sample = node.create_client(Trigger, "pose_sampler/sample")
    if not sample.wait_for_service(PATIENCE):
        sys.exit("pose_sampler is not running")
    for _ in range(5):  # The first may go out before the sampler has found this node.
        response = wait(node, sample.call_async(Trigger.Request()), "answer from pose_sampler")
        if not response.success:
            sys.exit(response.message)
        rclpy.spin_until_future_complete(node, target, timeout_sec=2.0)
        if target.done():
            print(response.message)
            return target.result()
    sys.exit(f"no constraints came: {response.message}")


def plan(node: Node, group: str, execute: bool) -> None:
    move_group = ActionClient(node, MoveGroup, "move_action")
    if not move_group.wait_for_server(PATIENCE):
        sys.exit("move_group is not running")
    goal = MoveGroup.Goal()
    goal.request.group_name = group
    goal.request.goal_constraints = [next_target(node)]
    goal.request.start_state.is_diff = True  # from where the arm is
    goal.request.allowed_planning_time = 5.0
    goal.request.max_velocity_scaling_factor = 0.1
    goal.request.max_acceleration_scaling_factor = 0.1
    goal.planning_options.planning_scene_diff.is_diff = True
    goal.planning_options.planning_scene_diff.robot_state.is_diff = True
    goal.planning_options.plan_only = not execute

    handle = wait(node, move_group.send_goal_async(goal), "answer from move_group")
    if not handle.accepted:
        sys.exit("move_group refused the goal")
    outcome = handle.get_result_async()
    rclpy.spin_until_future_complete(node, outcome)  # A motion takes as long as it takes.
    result = outcome.result().result
    if result.error_code.val != MoveItErrorCodes.SUCCESS:
        sys.exit(f"MoveIt failed with the error code {result.error_code.val}")
    points = len(result.planned_trajectory.joint_trajectory.points)
    print(f"{'executed' if execute else 'planned, and did not execute,'} {points} points")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--group", default="panda_arm", help="the planning group")
    parser.add_argument("--execute", action="store_true", help="move the arm")
    args = parser.parse_args(remove_ros_args()[1:])
    rclpy.init()
    try:
        plan(rclpy.create_node("plan_to_target"), args.group, args.execute)
    finally:
        rclpy.try_shutdown()


if __name__ == "__main__":
    main()
