package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/task"
)

func init() { register(newSampleCommand) }

func newSampleCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sample MODEL",
		Short: "Print new hand poses that vary as the demonstrations do",
		Long: `Print targets as CSV with the header x,y,z,qx,qy,qz,qw: hand poses, in metres and in the
model's frames, that keep the pivot in place. Without a pivot they are at the hand's mean
position. For a model of orientations alone, x, y and z are left empty.`,
		Example: `  orienteer sample model.yaml -n 10
  orienteer sample model.yaml -n 1000 --seed 7 --raw > draws.csv`,
		Args: cobra.ExactArgs(1),
	}
	var options task.SamplerOptions
	flags := cmd.Flags()
	count := flags.IntP("count", "n", 1, "how many targets to print")
	flags.Uint64Var(&options.Seed, "seed", 0, "the same seed gives the same targets (default: a new one, which is reported)")
	flags.Bool("raw", false, "turn every guard off")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *count < 0 {
			return usageErrorf("-n is %d, and must not be negative", *count)
		}
		model, err := task.Load(args[0])
		if err != nil {
			return err
		}
		if !flags.Changed("seed") {
			options.Seed = uint64(rand.Uint32())
			fmt.Fprintf(cmd.ErrOrStderr(), "using --seed %d\n", options.Seed)
		}
		sampler, err := task.NewSampler(model, options)
		if err != nil {
			return err
		}
		if model.Fallback != nil {
			fmt.Fprintln(cmd.ErrOrStderr(), "the model has no pivot: targets are at the hand's mean position")
		} else if model.Pivot == nil {
			fmt.Fprintln(cmd.ErrOrStderr(), "the model has no positions: x, y and z are left empty")
		}
		out := bufio.NewWriterSize(cmd.OutOrStdout(), 1<<16)
		return cmp.Or(printTargets(cmd, out, sampler, *count), out.Flush())
	}
	return cmd
}

func printTargets(cmd *cobra.Command, out *bufio.Writer, sampler *task.Sampler, count int) error {
	fmt.Fprintln(out, "x,y,z,qx,qy,qz,qw")
	var line []byte
	for range count {
		target, err := sampler.Next()
		if err := cmp.Or(err, cmd.Context().Err()); err != nil {
			return err
		}
		sample := demo.Sample{Time: demo.NoTime}
		sample.Pose.Orientation = target.Orientation
		if target.Position != nil {
			sample.Pose.Position = *target.Position
		}
		line = appendSample(line[:0], sample, target.Position == nil)
		if _, err := out.Write(line[1:]); err != nil { // without the empty time column
			return err
		}
	}
	return nil
}
