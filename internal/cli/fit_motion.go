package cli

import (
	"github.com/spf13/cobra"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/task"
	"github.com/orienteer-ros/orienteer/recording"
)

func addTrajectoryFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("trajectory", false, "learn the whole motion from 3 or more demonstrations of it, and not one pose")
}

// fitMotionInputs reads every pose of the inputs, and fits a motion to them.
func fitMotionInputs(cmd *cobra.Command, in *inputFlags, inputs []string, options task.Options) (*task.MotionResult, error) {
	set, err := loadMotion(cmd, in, inputs, options)
	if err != nil {
		return nil, err
	}
	result, err := task.FitMotion(set, options)
	if err != nil {
		return nil, err
	}
	return result, cmd.Context().Err()
}

// loadMotion checks the options for a motion, and reads every pose of the inputs.
func loadMotion(cmd *cobra.Command, in *inputFlags, inputs []string, options task.Options) (*demo.Set, error) {
	if options.DOF == 0 {
		return nil, usageErrorf("dof is 0, and a trajectory always has 3")
	}
	if err := options.ValidateMotion(); err != nil {
		return nil, usageError{err}
	}
	switch in.options.Select {
	case "":
		in.options.Select = recording.All
	case recording.Last:
		return nil, usageErrorf("--select last leaves one pose of each demonstration, and --trajectory needs their motion")
	}
	return in.load(cmd, inputs)
}
