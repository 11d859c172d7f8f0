package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/orienteer-ros/orienteer/lib/pivot"
	"github.com/orienteer-ros/orienteer/lib/task"
)

func init() { register(newFitCommand) }

func newFitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit INPUT...",
		Short: "Find the pivot of demonstrations, and learn how their orientation varies",
		Long: `Find the point that the held object turns about, fit the orientation models, and choose one.
Several inputs are several demonstrations. Poses that disagree with the rest are named, and kept.
With --trajectory, align the demonstrations in time and learn the whole motion.

Models:
  --dof 3  ` + strings.Join(task.ModelNames(3), ", ") + `
  --dof 2  ` + strings.Join(task.ModelNames(2), ", ") + `
  --dof 1  ` + strings.Join(task.ModelNames(1), ", "),
		Example: `  orienteer fit my_bag -o model.yaml
  orienteer fit pouring.csv --pivot x --model bingham --json
  orienteer fit drilling.csv --dof 2 --axis z -o model.yaml
  orienteer fit first.csv second.csv third.csv --trajectory -o motion.yaml`,
		Args: cobra.MinimumNArgs(1),
	}
	in, options := addInputFlags(cmd), addFitFlags(cmd)
	output := cmd.Flags().StringP("output", "o", "", "save the model to this `file`, which must be new or a model")
	asJSON, trajectory := addJSONFlag(cmd), addTrajectoryFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, inputs []string) error {
		if err := checkModelOutput(*output, inputs); err != nil {
			return err
		}
		finish := func(model *task.Model, result printable) error {
			if *output != "" {
				if err := model.Save(*output); err != nil {
					return err
				}
				fmt.Fprintf(cmd.ErrOrStderr(), "saved the %s model to %s\n", model.Name, *output)
			}
			return printResult(cmd, result, *asJSON)
		}
		if *trajectory {
			result, err := fitMotionInputs(cmd, in, inputs, *options)
			if err != nil {
				return err
			}
			return finish(result.Model, result)
		}
		result, err := fitInputs(cmd, in, inputs, *options)
		if err != nil {
			return err
		}
		return finish(result.Model, result)
	}
	return cmd
}

// addFitFlags adds the flags of every command that fits a model.
func addFitFlags(cmd *cobra.Command) *task.Options {
	o, flags := &task.Options{}, cmd.Flags()
	flags.StringVar(&o.Model, "model", task.Auto, "the distribution's `name`, or auto to choose by cross-validation")
	flags.StringVar(&o.Pivot, "pivot", task.Auto, "`where` the pivot is: auto, none, on the hand axis x, y or z, or xyz for anywhere")
	flags.Float64Var(&o.MaxPivotRMS, "max-pivot-rms", pivot.DefaultMaxRMS, "how many `metres` RMS a point may move and still be a pivot")
	flags.IntVar(&o.DOF, "dof", 3, "the freedoms to model: 3 for the orientation, 2 for where an axis points, 1 for the angle about one")
	flags.StringVar(&o.Axis, "axis", task.Auto, "the hand `axis` x, y or z for --dof 2 (auto is z); for --dof 1 also base_x, base_y or base_z (auto finds it)")
	flags.Uint64Var(&o.Seed, "seed", 0, "the seed of mixture fits and of the goodness-of-fit test")
	for name, values := range map[string][]string{
		"model": append(append(task.ModelNames(3), task.ModelNames(2)...), task.ModelNames(1)...),
		"pivot": {"none", "x", "y", "z", "xyz"}, "axis": {"x", "y", "z", "base_x", "base_y", "base_z"},
	} {
		// This fails only for a flag that does not exist.
		_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(append(values, task.Auto), cobra.ShellCompDirectiveNoFileComp))
	}
	return o
}

func checkFitFlags(options task.Options) error {
	if options.DOF == 0 {
		return usageErrorf("dof is 0, and must be 1, 2 or 3")
	}
	if err := options.Validate(); err != nil {
		return usageError{err}
	}
	return nil
}

// fitInputs reads the inputs, fits them and tests the fit.
func fitInputs(cmd *cobra.Command, in *inputFlags, inputs []string, options task.Options) (*task.Result, error) {
	if err := checkFitFlags(options); err != nil {
		return nil, err
	}
	set, err := in.load(cmd, inputs)
	if err != nil {
		return nil, err
	}
	result, err := task.Fit(set, options)
	if err != nil {
		return nil, err
	}
	result.TestFit()
	return result, cmd.Context().Err()
}

// checkModelOutput lets a model replace nothing but another. Any other file may be
// part of an input bag, come in through a pipe, or be the first match of "-o *.csv".
func checkModelOutput(output string, inputs []string) error {
	if err := checkOutput(output, inputs); err != nil {
		return err
	}
	if info, err := os.Stat(output); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		if _, err := task.Load(output); errors.Is(err, task.ErrNotModel) {
			return usageErrorf("-o %s would overwrite a file that is not a model: choose another name, or remove it", output)
		}
	}
	return nil
}

// checkOutput refuses to write over a recording.
func checkOutput(output string, inputs []string) error {
	if output == "-" {
		return usageErrorf("-o needs the name of a file")
	}
	existing, err := os.Stat(output)
	if err != nil {
		return nil
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(info, existing) {
			return usageErrorf("writing %s would overwrite an input: choose another name", output)
		}
	}
	return nil
}

func addJSONFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("json", false, "print JSON in place of the summary")
}

// printable is a result with a form for people and one for scripts.
type printable interface {
	json.Marshaler
	Summary() string
}

func printResult(cmd *cobra.Command, result printable, asJSON bool) error {
	if asJSON {
		encoder := json.NewEncoder(cmd.OutOrStdout())
		encoder.SetIndent("", "  ")
		return encoder.Encode(result)
	}
	_, err := io.WriteString(cmd.OutOrStdout(), result.Summary())
	return err
}
