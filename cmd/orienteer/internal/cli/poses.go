package cli

import (
	"bufio"
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/recording"
)

func init() { register(newPosesCommand) }

func newPosesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "poses INPUT...",
		Short: "Print the poses of recordings as CSV",
		Long: `Print the poses of bags, tables and arrays as CSV with the header t,x,y,z,qx,qy,qz,qw,
in seconds and metres. A time or a position that the input lacks is left empty.
"-" reads standard input.`,
		Example: `  orienteer poses my_bag
  orienteer poses my_bag --base-frame panda_link0 --ee-frame panda_hand_tcp --start 5 --end 20
  orienteer poses my_bag --select dwell > holds.csv`,
		Args: cobra.MinimumNArgs(1),
	}
	in := addInputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, inputs []string) error {
		out := bufio.NewWriterSize(cmd.OutOrStdout(), 1<<16)
		line := []byte("t,x,y,z,qx,qy,qz,qw\n") // printed with the first pose, so that a refusal prints nothing
		err := in.stream(cmd, inputs, !isTerminal(cmd.OutOrStdout()), func(d *recording.Demonstration, s demo.Sample) error {
			line = appendSample(line, s, d.OrientationOnly)
			_, err := out.Write(line)
			line = line[:0]
			return err
		})
		if flushErr := out.Flush(); !errors.Is(err, flushErr) {
			err = errors.Join(err, flushErr)
		}
		return err
	}
	return cmd
}

// appendSample appends a CSV line whose numbers read back exactly.
func appendSample(line []byte, s demo.Sample, orientationOnly bool) []byte {
	if s.Time != demo.NoTime {
		line = appendSeconds(line, s.Time)
	}
	p, q := s.Pose.Position, s.Pose.Orientation
	for i, v := range [...]float64{p.X, p.Y, p.Z, q.X, q.Y, q.Z, q.W} {
		line = append(line, ',')
		if i >= 3 || !orientationOnly {
			line = strconv.AppendFloat(line, v, 'g', -1, 64)
		}
	}
	return append(line, '\n')
}

// appendSeconds keeps every nanosecond, which a double would not.
func appendSeconds(line []byte, nanoseconds int64) []byte {
	if nanoseconds < 0 {
		line, nanoseconds = append(line, '-'), -nanoseconds
	}
	line = strconv.AppendInt(line, nanoseconds/1e9, 10)
	point := len(line)
	line = strconv.AppendInt(line, 1e9+nanoseconds%1e9, 10) // the leading 1 keeps the zeros, and becomes the point
	line[point] = '.'
	return line
}
