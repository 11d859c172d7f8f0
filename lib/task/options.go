package task

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Auto leaves a choice among the [Options] to the data. So does an empty string.
const Auto = "auto"

// noPivot is the choice of pivot that turns it off.
const noPivot = "none"

// Options configures [Fit]. The zero value models the whole orientation, and
// leaves every choice to the data.
type Options struct {
	// Model is [Auto] or one of [ModelNames].
	Model string
	// Pivot is [Auto], "none", the hand axis "x", "y" or "z" on which the pivot
	// lies, or "xyz" for any offset.
	Pivot string
	// MaxPivotRMS is how far a point may move and still be a pivot. Zero means
	// [pivot.DefaultMaxRMS].
	MaxPivotRMS float64
	// DOF is the number of freedoms to model: see [Freedom]. Zero means 3.
	DOF int
	// Axis is, for DOF 2, the hand axis "x", "y" or "z" that points; [Auto] is
	// "z". For DOF 1 it is the axis turned about: one of those, "base_x",
	// "base_y" or "base_z", or [Auto] for the one that the poses turn about most.
	Axis string
	// Seed fixes the starts of mixture fits, and the bootstrap.
	Seed uint64
}

func (o Options) withDefaults() Options {
	o.Model, o.Pivot, o.Axis = cmp.Or(o.Model, Auto), cmp.Or(o.Pivot, Auto), cmp.Or(o.Axis, Auto)
	o.DOF = cmp.Or(o.DOF, 3)
	return o
}

// Validate says what is wrong with the options, whatever the data.
func (o Options) Validate() error {
	o = o.withDefaults()
	if o.DOF < 1 || o.DOF > 3 {
		return fmt.Errorf("dof is %d, and must be 1, 2 or 3", o.DOF)
	}
	if !(o.MaxPivotRMS >= 0) || math.IsInf(o.MaxPivotRMS, 0) {
		return fmt.Errorf("the pivot's largest residual is %v, and must be a length in metres", o.MaxPivotRMS)
	}
	if o.DOF == 3 && o.Axis != Auto {
		return fmt.Errorf("axis %q has no meaning with dof 3: set dof to 2 or 1", o.Axis)
	}
	for dof := 1; dof <= 3; dof++ {
		if slices.Contains(ModelNames(dof), o.Model) && !slices.Contains(ModelNames(o.DOF), o.Model) {
			return fmt.Errorf("model %s needs dof %d; those for dof %d are %s", o.Model, dof, o.DOF, strings.Join(ModelNames(o.DOF), ", "))
		}
	}
	axes := []string{"x", "y", "z"}
	if o.DOF == 1 {
		axes = append(axes, "base_x", "base_y", "base_z")
	}
	return cmp.Or(
		checkChoice("model", o.Model, ModelNames(o.DOF)),
		checkChoice("pivot", o.Pivot, []string{noPivot, "x", "y", "z", "xyz"}),
		checkChoice("axis", o.Axis, axes),
	)
}

func checkChoice(option, choice string, choices []string) error {
	if choice == Auto || slices.Contains(choices, choice) {
		return nil
	}
	return fmt.Errorf("unknown %s %q: choose from %s, %s", option, choice, Auto, strings.Join(choices, ", "))
}

// ModelNames returns the models for 1, 2 or 3 degrees of freedom.
func ModelNames(dof int) []string {
	switch dof {
	case 1:
		return familyNames(angleFamilies)
	case 2:
		return familyNames(directionFamilies)
	case 3:
		return familyNames(rotationFamilies)
	}
	return nil
}
