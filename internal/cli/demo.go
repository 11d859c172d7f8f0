package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/orienteer-ros/orienteer/internal/await"
	"github.com/orienteer-ros/orienteer/internal/ddsdomain"
	"github.com/orienteer-ros/orienteer/internal/nodekit"
	"github.com/orienteer-ros/orienteer/internal/player"
	"github.com/orienteer-ros/orienteer/lib/pivot"
	"github.com/orienteer-ros/orienteer/lib/task"
	"github.com/orienteer-ros/orienteer/msgs"
	"github.com/orienteer-ros/orienteer/report"
	"github.com/orienteer-ros/orienteer/ros"
	"github.com/orienteer-ros/orienteer/ros/transport"
)

func init() { register(newDemoCommand) }

const (
	demoTargets = 5
	// demoPatience bounds each wait for another node.
	demoPatience = time.Minute
	// demoPlayTime is how long the recording takes to play.
	demoPlayTime = 2 * time.Second
)

func newDemoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo [INPUT]",
		Short: "Run the whole flow on this machine, with a recording for the arm",
		Long: `Play a recording to the three nodes over DDS, and print the pivot, the models and five targets.
Without INPUT it is the example of pouring. The nodes stay on loopback, in a DDS domain that is
idle, whatever the environment says: no robot can hear them.

The recorder captures each hold of the recording. In one without holds, every pose is held in
turn. The bag, the model and the report go to --out, where they replace those of an earlier demo.`,
		Example: `  orienteer demo
  orienteer demo pouring.csv --pivot x --out pouring_demo`,
		Args: cobra.MaximumNArgs(1),
	}
	in, fit := addInputFlags(cmd), addFitFlags(cmd)
	out := cmd.Flags().String("out", filepath.Join("out", "demo"), "the `folder` for the bag, the model and the report")
	cmd.RunE = func(cmd *cobra.Command, inputs []string) error {
		if err := checkFitFlags(*fit); err != nil {
			return err
		}
		script, err := loadDemoScript(cmd, in, inputs)
		if err != nil {
			return err
		}
		// The nodes would only wait for more keyframes.
		result, err := task.Fit(script.keyframes, *fit)
		if err != nil {
			return err
		}
		return runDemo(cmd, script, result, *fit, demoFolder{*out, cmd.Flags().Changed("out"), inputs})
	}
	return cmd
}

// runDemo checks that the nodes learn the expected model, and prints it with their targets.
func runDemo(cmd *cobra.Command, script *demoScript, expected *task.Result, fit task.Options, folder demoFolder) (err error) {
	domain, err := ddsdomain.Reserve()
	if err != nil {
		return err
	}
	defer domain.Release()
	network := transport.Loopback(domain.ID)
	options := nodeOptions(ros.Args{}, cmd.ErrOrStderr())
	options.Network = &network
	node, err := ros.NewNode(cmd.Context(), player.Name, options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, node.Close()) }()

	dir, err := folder.prepare()
	if err != nil {
		return err
	}
	bag, modelFile := filepath.Join(dir, demoBag), filepath.Join(dir, demoModel)
	if options.Args, _, err = ros.ParseArgs(demoArgs(script, fit, bag, modelFile)); err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "running the player and the three nodes on loopback, in DDS domain %d\n", domain.ID)
	s, err := startSuite(cmd, options, nodeKinds...)
	if err != nil {
		return err
	}
	targets, err := teachAndSample(cmd.Context(), node, script, expected.Model)
	if err = errors.Join(err, s.close()); err != nil {
		return err
	}
	if _, err := os.Stat(modelFile); err != nil {
		return fmt.Errorf("the fitter saved no model: %w", err)
	}
	expected.TestFit()
	if err := printDemo(cmd.OutOrStdout(), expected, targets, bag, modelFile); err != nil {
		return err
	}
	r, err := report.New(expected, report.Options{Note: script.note, Poses: script.keyframes, Sampler: task.SamplerOptions{Seed: fit.Seed}})
	if err != nil {
		return err
	}
	page := filepath.Join(dir, demoReport)
	if err := r.Save(page); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Open the report in a browser: %s\n", page)
	return err
}

func demoArgs(script *demoScript, fit task.Options, bag, modelFile string) []string {
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	// The fitter's line after each capture tells the story.
	args := []string{"--ros-args", "--log-level", "warn", "--log-level", "orientation_fitter:=info"}
	for name, value := range map[string]string{
		"demo_recorder:pose_topic": player.Topic, "demo_recorder:ee_frame": strconv.Quote(script.keyframes.EEFrame),
		"demo_recorder:bag": strconv.Quote(bag), "demo_recorder:note": strconv.Quote(script.note), "demo_recorder:capture_on_dwell": "true",
		"demo_recorder:dwell_distance": number(script.distance), "demo_recorder:dwell_angle": number(script.degrees),

		"orientation_fitter:model_file": strconv.Quote(modelFile), "orientation_fitter:model": cmp.Or(fit.Model, task.Auto),
		"orientation_fitter:pivot": cmp.Or(fit.Pivot, task.Auto), "orientation_fitter:axis": cmp.Or(fit.Axis, task.Auto),
		"orientation_fitter:dof": strconv.Itoa(fit.DOF), "orientation_fitter:max_pivot_rms": number(cmp.Or(fit.MaxPivotRMS, pivot.DefaultMaxRMS)),
		"orientation_fitter:seed": strconv.FormatUint(fit.Seed, 10), "pose_sampler:seed": strconv.FormatUint(fit.Seed, 10),
	} {
		args = append(args, "-p", name+":="+value)
	}
	return args
}

// teachAndSample does over DDS what an arm and its user would.
func teachAndSample(ctx context.Context, node *ros.Node, script *demoScript, expected *task.Model) ([]*msgs.PoseStamped, error) {
	var latest atomic.Pointer[msgs.Model]
	received := make(chan *msgs.PoseStamped, demoTargets)
	_, modelErr := ros.Subscribe(node, nodekit.ModelTopic, nodekit.Latched, latest.Store)
	_, targetErr := ros.Subscribe(node, "pose_sampler/target", ros.QoS{}, func(m *msgs.PoseStamped) {
		select {
		case received <- m:
		default:
		}
	})
	sample, clientErr := ros.NewClient[msgs.TriggerRequest, msgs.TriggerResponse](node, "pose_sampler/sample")
	if err := cmp.Or(modelErr, targetErr, clientErr); err != nil {
		return nil, err
	}
	if err := script.play(ctx, node); err != nil {
		return nil, err
	}

	ctx, cancel := context.WithTimeout(ctx, demoPatience)
	defer cancel()
	if err := await.Until(ctx, func() bool { m := latest.Load(); return m != nil && int(m.PoseCount) == expected.Count }); err != nil {
		return nil, fmt.Errorf("waiting for the model of all %d keyframes: %w", expected.Count, err)
	}
	if live, err := task.Unmarshal([]byte(latest.Load().File)); err != nil || !agree(live, expected) {
		return nil, fmt.Errorf("the fitter's model is not the one that orienteer fit gives: %s", latest.Load().Status)
	}
	var targets []*msgs.PoseStamped
	for range demoTargets {
		response, err := sample.Call(ctx, &msgs.TriggerRequest{})
		if err != nil {
			return nil, err
		} else if !response.Success {
			return nil, errors.New(response.Message)
		}
		select {
		case target := <-received:
			targets = append(targets, target)
		case <-ctx.Done():
			return nil, fmt.Errorf("waiting for a target: %w", ctx.Err())
		}
	}
	return targets, nil
}

// agree reports whether two models with positions have the same most likely target and density.
func agree(a, b *task.Model) bool {
	const rounding = 1e-6
	q := b.Mode()
	return a.Name == b.Name && a.Place(q).Position.Sub(*b.Place(q).Position).Norm() < rounding &&
		a.Mode().AngleTo(q) < rounding && math.Abs(a.LogProbHaar(q)-b.LogProbHaar(q)) < rounding
}

func printDemo(out io.Writer, result *task.Result, targets []*msgs.PoseStamped, bag, modelFile string) error {
	text := fmt.Sprintf("%s\nTargets received over DDS, in %s:\n", result.Summary(), targets[0].Header.FrameID)
	text += fmt.Sprintf("%9s%9s%9s%9s%9s%9s%9s\n", "x", "y", "z", "qx", "qy", "qz", "qw")
	for _, t := range targets {
		p, q := t.Pose.Position, t.Pose.Orientation
		text += fmt.Sprintf("%9.4f%9.4f%9.4f%9.4f%9.4f%9.4f%9.4f\n", p.X, p.Y, p.Z, q.X, q.Y, q.Z, q.W)
	}
	_, err := fmt.Fprintf(out, "%s\nThe bag is %s, and the model %s.\n", text, bag, modelFile)
	return err
}
