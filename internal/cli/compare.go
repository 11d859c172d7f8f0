package cli

import (
	"cmp"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/orienteer-ros/orienteer/lib/task"
	"github.com/orienteer-ros/orienteer/report"
)

func init() { register(newCompareCommand) }

func newCompareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare A B",
		Short: "Say which of two sets of orientations is the more precise",
		Long: `Fit both sets, name their outliers, and give the ratio of their spreads with a 95% bootstrap
interval. Use --paired where row i of both sets is a reading of the same thing.
--report also shows the two side by side, as "orienteer report" does one.`,
		Example: `  orienteer compare before.csv after.csv
  orienteer compare cad.csv hand_eye.csv --paired --json
  orienteer compare cad.csv hand_eye.csv --paired --report comparison.html`,
		Args: cobra.ExactArgs(2),
	}
	var options task.CompareOptions
	in, asJSON := addInputFlags(cmd), addJSONFlag(cmd)
	cmd.Flags().BoolVar(&options.Paired, "paired", false, "the sets match row for row")
	cmd.Flags().Uint64Var(&options.Seed, "seed", 0, "the seed of the bootstrap")
	output := addReportFlags(cmd)
	cmd.Flags().StringVar(&output.path, "report", "", reportFileUsage)
	cmd.RunE = func(cmd *cobra.Command, inputs []string) error {
		if err := output.check(inputs); err != nil {
			return err
		}
		a, err := in.load(cmd, inputs[:1])
		if err != nil {
			return err
		}
		names, sampler := shortNames(inputs), task.SamplerOptions{Seed: options.Seed}
		first := in.annotated(report.Options{Title: names[0], Poses: a, Sampler: sampler})
		b, err := in.load(cmd, inputs[1:])
		if err != nil {
			return err
		}
		if options.Paired && !a.Keyframes && a.Len() == b.Len() && !slices.Equal(gaps(a.Rows), gaps(b.Rows)) {
			return errors.New("different rows were left out of the two sets, so they no longer match row for row: remove those rows from both")
		}
		comparison, err := task.Compare(a, b, options)
		if err := cmp.Or(err, cmd.Context().Err()); err != nil {
			return err
		}
		if err := printResult(cmd, comparison, *asJSON); err != nil || output.path+output.folder == "" {
			return err
		}
		r, err := report.Compare(comparison, first, in.annotated(report.Options{Title: names[1], Poses: b, Sampler: sampler}))
		if err != nil {
			return err
		}
		return output.write(cmd, r)
	}
	return cmd
}

// gaps returns the places at which rows are missing.
func gaps(rows []uint32) (places []int) {
	for i := 1; i < len(rows); i++ {
		if rows[i] != rows[i-1]+1 {
			places = append(places, i)
		}
	}
	return places
}
