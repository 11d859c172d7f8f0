package table

import (
	"errors"
	"fmt"
	"math"
)

// ellipsis is what ros2 topic echo prints for the items of a list after the 128th.
const ellipsis = "..."

var errShortened = errors.New("ros2 topic echo shortens long lists unless it is given --full-length")

// isEcho reports whether cells start with a message header, as in the output of
// ros2 topic echo --csv: seconds, nanoseconds and a frame.
func isEcho(cells [][]byte) bool {
	isWhole := func(cell []byte) bool {
		v, ok := parseFloat(cell, false)
		return ok && v >= 0 && v == math.Trunc(v)
	}
	return len(cells) >= 7 && isWhole(cells[0]) && isWhole(cells[1]) && !isNumber(cells[2])
}

// echoSets tells the message type from the number of its fields.
func (t *delimited) echoSets(cells [][]byte) []set {
	lead := 3
	if !isNumber(cells[3]) {
		lead = 4
	}
	l := newLayout(quaternion, run(lead, 3), run(lead+3, 4))
	l.scan = t.scan
	switch n := len(cells) - lead; {
	case lead == 4 && len(cells)%11 == 0 && isEcho(cells[len(cells)-11:]): // TransformStamped, TFMessage
		l.scan = t.repeated(0, 11)
	case lead == 3 && n%7 == 0 && countNumbers(cells[3:]) == n: // PoseStamped, PoseArray
		if n > 7 {
			l.scan = t.repeated(3, 7)
		}
	case lead == 3 && (n == 4 || n == 37): // QuaternionStamped, Imu
		l = newLayout(quaternion, nil, run(lead, 4))
		l.scan = t.scan
		if n == 37 {
			l.covariance = lead + 4
		}
	case lead == 3 && n == 43, lead == 4 && n == 85: // PoseWithCovarianceStamped, Odometry
	default:
		return nil
	}
	l.clocks, l.baseFrame, l.inMetres = []clock{{column: 0, fraction: 1, unit: "s"}}, 2, true
	if lead == 4 {
		l.eeFrame = 3
	}
	return []set{{layouts: []*layout{l}, doubtful: len(cells) > 11, width: len(cells)}}
}

// repeated scans lines that hold any number of poses of the given width after
// some shared cells, and makes a row of each pose.
func (t *delimited) repeated(shared, width int) scanner {
	t.least, t.most = shared, maxColumns
	return func(visit func(*row) error) error {
		var one row
		return t.scan(func(r *row) error {
			n := filled(r.cells)
			if r.malformed == nil && string(r.text(n-1)) == ellipsis {
				r.malformed = errShortened
			} else if r.malformed == nil && n > shared && (n-shared)%width != 0 {
				r.malformed = fmt.Errorf("its %d values are not a whole number of poses", n)
			}
			if r.malformed != nil {
				return visit(r)
			}
			for start := shared; start < n; start += width {
				cells := append(append(one.cells[:0], r.cells[:shared]...), r.cells[start:start+width]...)
				one = *r
				one.cells, one.unfinished, one.openCell = cells, r.unfinished && start+width == n, min(r.openCell, len(cells))
				if err := visit(&one); err != nil {
					return err
				}
			}
			return nil
		})
	}
}
