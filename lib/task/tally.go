package task

import (
	"fmt"
	"slices"
	"strings"
)

// Verdict is what the guards make of a pose: [Accepted], or the one that refuses.
type Verdict int

// The verdicts. The guards are applied in this order.
const (
	Accepted Verdict = iota
	NotAPose
	OutsideCoverage
	BeyondMaxAngle
	// InGap refuses an orientation between two ways of doing the task: the components
	// of a mixture, or the separate groups of poses that one distribution spans.
	InGap
	// BeyondMaxDistance refuses a path that strays from the demonstrated positions.
	BeyondMaxDistance
	BelowFloor
	OutsideWorkspace
	OutOfReach
	// JointJump refuses a path that the joints cannot follow in steps of [MaxJointStep].
	JointJump
	verdicts
)

var verdictTexts = [verdicts]struct{ name, cure string }{
	Accepted:          {name: "accepted"},
	NotAPose:          {"not_a_pose", "Fit the model again"},
	OutsideCoverage:   {"coverage", "Raise `coverage`, or lower `temperature`"},
	BeyondMaxAngle:    {"max_angle", "Raise `max_angle`, or demonstrate more"},
	InGap:             {"gap", "Lower `temperature`, or demonstrate each way more"},
	BeyondMaxDistance: {"max_distance", "Lower `temperature`, demonstrate more, or raise `max_distance`"},
	BelowFloor:        {"floor", "Check `floor`, and where the task is"},
	OutsideWorkspace:  {"workspace", "Check `workspace`, and where the task is"},
	OutOfReach:        {"reach", "Move the task into the arm's reach, or check `tool` and `joint_margin`"},
	JointJump:         {"joint_step", "The path crosses a joint limit or a singularity: move the task, or start from other joints"},
}

// String returns "accepted" or the guard's name, such as "max_angle".
func (v Verdict) String() string {
	if v < 0 || v >= verdicts {
		return fmt.Sprintf("verdict %d", int(v))
	}
	return verdictTexts[v].name
}

// Tally counts draws by their verdict. The zero value is empty.
type Tally struct{ counts [verdicts]int }

// Add counts a draw.
func (t *Tally) Add(v Verdict) { t.counts[v]++ }

// Count returns the number of draws with a verdict.
func (t Tally) Count(v Verdict) int { return t.counts[v] }

// Draws returns the number of all draws.
func (t Tally) Draws() (n int) {
	for _, count := range t.counts {
		n += count
	}
	return n
}

// Share returns the share of the draws that were accepted, or 0 if there were none.
func (t Tally) Share() float64 { return float64(t.Count(Accepted)) / float64(max(t.Draws(), 1)) }

// String gives the share accepted, and how many draws each guard refused.
func (t Tally) String() string {
	text := fmt.Sprintf("accepted %d of %d draws (%.1f%%)", t.Count(Accepted), t.Draws(), 100*t.Share())
	if t.Count(Accepted) == t.Draws() {
		return text
	}
	var refusals []string
	for v := NotAPose; v < verdicts; v++ {
		// These guards do not apply to every model.
		if !slices.Contains([]Verdict{NotAPose, InGap, BeyondMaxDistance, JointJump}, v) || t.Count(v) > 0 {
			refusals = append(refusals, fmt.Sprintf("%s %d", v, t.Count(v)))
		}
	}
	return text + "; refused by " + strings.Join(refusals, ", ")
}

// RefusedError says that the guards refused every try.
type RefusedError struct {
	// Tally counts the tries.
	Tally Tally
}

// Error gives the counts, and the cure for the last guard that any draw came to.
func (e *RefusedError) Error() string {
	last := verdicts - 1
	for last > NotAPose && e.Tally.Count(last) == 0 {
		last--
	}
	return fmt.Sprintf("no target: %s. %s", e.Tally, verdictTexts[last].cure)
}
