"""The arguments that every launch file takes. Include it in a group, before the nodes."""

from pathlib import Path

from launch.action import Action
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node, PushRosNamespace, SetParameter, SetParametersFromFile

CONFIG = Path(__file__).parent.parent / "config"


def set_up(context: LaunchContext) -> list[Action]:
    """Apply the namespace and the parameter files to the nodes that follow, and start RViz."""
    given = context.launch_configurations
    actions: list[Action] = [PushRosNamespace(given["namespace"])] if given["namespace"] else []
    if given["robot"] != "none":
        actions.append(SetParametersFromFile(str(CONFIG / f"{given['robot']}.yaml")))
    if given["params_file"]:
        params_file = Path(given["params_file"]).expanduser()
        if not params_file.is_file():
            raise RuntimeError(f"params_file: there is no file {params_file}")
        actions.append(SetParametersFromFile(str(params_file)))
    if given["use_sim_time"].lower() == "true":
        actions.append(SetParameter("use_sim_time", True))

    arm = "panda" if given["robot"] == "none" else given["robot"].split("_")[0]
    frame = given.get("base_frame") or f"{arm}_link0"
    rviz = Node(
        package="rviz2",
        executable="rviz2",
        arguments=["-d", str(CONFIG / "orienteer.rviz"), "-f", frame],
        condition=IfCondition(LaunchConfiguration("rviz")),
    )
    return [*actions, rviz]


def generate_launch_description() -> LaunchDescription:
    """Declare the common arguments."""
    presets = sorted(preset.stem for preset in CONFIG.glob("*.yaml"))
    booleans = ["true", "false", "True", "False"]
    return LaunchDescription([
        DeclareLaunchArgument(
            "robot", default_value="none", choices=[*presets, "none"],
            description="The preset in config/ to start from."),
        DeclareLaunchArgument(
            "params_file", default_value="",
            description="A parameter file of your own; it overrides the preset."),
        DeclareLaunchArgument(
            "namespace", default_value="", description="The namespace of the robot's driver."),
        DeclareLaunchArgument(
            "use_sim_time", default_value="false", choices=booleans,
            description="Follow /clock."),
        DeclareLaunchArgument(
            "rviz", default_value="false", choices=booleans, description="Start RViz."),
        OpaqueFunction(function=set_up),
    ])
