package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/franka"
	"github.com/orienteer-ros/orienteer/lib/task"
)

func init() { register(newSampleCommand) }

func newSampleCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sample MODEL",
		Short: "Print new hand poses that vary as the demonstrations do",
		Long: `Print targets as CSV with the header x,y,z,qx,qy,qz,qw: hand poses, in metres and in the
model's frames, that keep the pivot in place. Without a pivot they are at the hand's mean
position. For a model of orientations alone, x, y and z are left empty.

Each target lies in the model's highest-density region, near a demonstration and, where the
robot is known, in its reach. If one cannot be found, none is printed. Collisions are not
checked: they are the planner's job.

A model from 'fit --trajectory' gives whole paths, guarded at every point: the header is then
path,phase,t,x,y,z,qx,qy,qz,qw, followed by the joints where the robot is known.`,
		Example: `  orienteer sample model.yaml -n 10
  orienteer sample model.yaml --robot panda --link flange --joints --at 0.5,0.2,0.25
  orienteer sample model.yaml -n 1000 --seed 7 --raw > draws.csv`,
		Args: cobra.ExactArgs(1),
	}
	flags, guards := cmd.Flags(), addGuardFlags(cmd)
	count := flags.IntP("count", "n", 1, "how many targets, or paths of a motion, to print")
	seed := flags.Uint64("seed", 0, "the same seed gives the same targets (default: a new one, which is reported)")
	joints := flags.Bool("joints", false, "add a column for each joint, in radians")
	var current []float64
	addListFlag(cmd, &current, "current-joints", "the seven joint angles, in radians, that those of targets are nearest to (default: the ready pose)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		options, err := guards.options()
		if len(current) == len(franka.Joints{}) {
			options.Current = new(franka.Joints(current))
		}
		switch invalid := options.Validate(); {
		case err != nil:
			return err
		case invalid != nil:
			return usageError{invalid}
		case *count < 0:
			return usageErrorf("-n is %d, and must not be negative", *count)
		case current != nil && options.Current == nil:
			return usageErrorf("--current-joints has %d numbers, and needs 7", len(current))
		}
		model, err := task.Load(args[0])
		if err != nil {
			return err
		}
		if options.Seed = *seed; !flags.Changed("seed") {
			options.Seed = uint64(rand.Uint32())
			fmt.Fprintf(cmd.ErrOrStderr(), "using --seed %d\n", options.Seed)
		}
		sampler, err := task.NewSampler(model, options)
		if err != nil {
			return withFlags(err)
		}
		header, err := targetHeader(sampler.Guard(), *joints)
		if err != nil {
			return withFlags(err)
		}
		printGuards(cmd, sampler.Guard())
		if link := sampler.Guard().Link(); link != "" {
			fmt.Fprintf(cmd.ErrOrStderr(), "targets are poses of %q in %s\n", link, frameOr(model.Demonstrations.BaseFrame, "the base frame"))
		}
		return withFlags(printAllOrNone(cmd, options.Raw, func(out io.Writer) error {
			if model.Motion != nil {
				return printPaths(cmd, out, sampler, *count)
			}
			fmt.Fprintln(out, header)
			return printTargets(cmd, out, sampler, *count, *joints)
		}))
	}
	return cmd
}

func frameOr(name, otherwise string) string {
	if name == "" {
		return otherwise
	}
	return strconv.Quote(name)
}

func targetHeader(guard *task.Guard, joints bool) (string, error) {
	const header = "x,y,z,qx,qy,qz,qw"
	if !joints {
		return header, nil
	}
	arm, err := guard.Arm()
	if err != nil {
		return "", fmt.Errorf("targets have no joints: %w", err)
	}
	names := arm.JointNames()
	return header + "," + strings.Join(names[:], ","), nil
}

// printAllOrNone holds the output back until it is whole, so that whatever reads
// it never acts on part of a refused request. Raw draws are not refused, and stream.
func printAllOrNone(cmd *cobra.Command, raw bool, write func(io.Writer) error) error {
	if raw {
		out := bufio.NewWriterSize(cmd.OutOrStdout(), 1<<16)
		return cmp.Or(write(out), out.Flush())
	}
	var held heldOutput
	defer held.discard()
	if err := write(&held); err != nil {
		return err
	}
	return held.release(cmd.OutOrStdout())
}

func printTargets(cmd *cobra.Command, out io.Writer, sampler *task.Sampler, count int, joints bool) error {
	var line []byte
	for i := range count {
		target, err := sampler.Next()
		if err != nil && i > 0 {
			err = fmt.Errorf("%w. The %d found before it are not printed; --max-tries allows more draws for each", err, i)
		}
		if err := cmp.Or(err, cmd.Context().Err()); err != nil {
			return err
		}
		line = appendTarget(line[:0], demo.NoTime, target, joints)
		if _, err := out.Write(line[1:]); err != nil { // without the empty time column
			return err
		}
	}
	fmt.Fprintln(cmd.ErrOrStderr(), sampler.Tally())
	return nil
}

// appendTarget appends a CSV line: the time, the pose and, if asked, the joints.
func appendTarget(line []byte, time int64, target task.Target, joints bool) []byte {
	sample := demo.Sample{Time: time}
	sample.Pose.Orientation = target.Orientation
	if target.Position != nil {
		sample.Pose.Position = *target.Position
	}
	line = appendSample(line, sample, target.Position == nil)
	if !joints {
		return line
	}
	line = line[:len(line)-1]
	for _, angle := range target.Joints {
		line = strconv.AppendFloat(append(line, ','), angle, 'g', -1, 64)
	}
	return append(line, '\n')
}
