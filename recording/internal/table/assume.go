package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// Sizes of positions, in the file's own numbers. No arm reaches 5 m, and most
// hands stay within 150 cm of their base.
const (
	largestInMetres      = 5
	largestInCentimetres = 150
)

var imageFile = regexp.MustCompile(`(?i)\.(png|jpe?g|bmp|tiff?)$`)

// settle decides all that the layout leaves open, and tells the user.
func (rd *reader) settle() error {
	for _, text := range []string{rd.assumed, rd.tie} {
		if text != "" {
			rd.note("%s", text)
		}
	}
	if err := rd.dropEmptyPosition(); err != nil {
		return err
	}
	rd.settleOrder()
	rd.settleLength()
	rd.settleClock()
	// A column called frame may count a video's frames, or name their files.
	for _, column := range []*int{&rd.baseFrame, &rd.eeFrame} {
		if slices.ContainsFunc(rd.rows, func(r *row) bool {
			return r.malformed == nil && (isNumber(r.text(*column)) || imageFile.Match(r.text(*column)))
		}) {
			*column = none
		}
	}
	if rd.baseFrame == none && rd.options.BaseFrame != "" || rd.eeFrame == none && rd.options.EEFrame != "" {
		rd.warn("the file does not name the frames asked for, so its poses are read as they are")
	}
	if rd.encoding == rollPitchYaw {
		return rd.settleAngles()
	}
	return nil
}

// dropEmptyPosition makes the data orientation-only if no row at all has a
// position, which is how such data is printed under our own header.
func (rd *reader) dropEmptyPosition() error {
	if rd.position == nil || rd.lastRow != nil || len(rd.rows) == 0 {
		return nil
	}
	err := rd.scan(func(r *row) error {
		if r.malformed == nil && !r.blank(rd.position) {
			return errEnough
		}
		return nil
	})
	if err == nil || isDamage(err) {
		rd.position = nil
	}
	return failure(err)
}

// stated returns what the file states, or else what the option does.
func (rd *reader) stated(flag, option, inFile string) string {
	if option != "" && inFile != "" && option != inFile {
		rd.warn("%s %s is ignored: the file itself says %s", flag, option, inFile)
	}
	return cmp.Or(inFile, option)
}

func (rd *reader) settleOrder() {
	if rd.encoding != quaternion {
		return
	}
	c := rd.rotation
	if rd.order == "" {
		rd.stated("--quat-order", rd.options.QuatOrder, map[bool]string{true: "wxyz", false: "xyzw"}[c[3] < c[0]])
		return
	}
	if rd.options.QuatOrder == "" {
		rd.note("assumed the quaternion order %s; pass --quat-order %s", rd.order,
			map[string]string{"xyzw": "wxyz if the scalar comes first", "wxyz": "xyzw if the scalar comes last"}[rd.order])
	}
	if cmp.Or(rd.options.QuatOrder, rd.order) == "wxyz" {
		rd.rotation = []int{c[1], c[2], c[3], c[0]}
	}
}

func (rd *reader) settleLength() {
	if rd.position == nil {
		rd.note("no position found: reading orientations only")
		return
	}
	// These two are words as well: x_in may be an input, and x_ft a force sensor's.
	if name := map[string]string{"in": "inches", "ft": "feet"}[rd.lengthUnits[0]]; name != "" {
		if rd.options.Unit != "" {
			rd.lengthUnits = [3]string{}
		} else {
			rd.note("assumed from the name of %s that positions are in %s; pass --unit if not", rd.name(rd.position[0]), name)
		}
	}
	unit := rd.stated("--unit", rd.options.Unit, rd.lengthUnits[0])
	for i := range rd.lengthScale {
		rd.lengthScale[i] = perMetre[cmp.Or(rd.lengthUnits[i], unit, "m")]
	}
	if unit != "" {
		return
	}
	var sizes []float64
	for _, r := range rd.rows {
		var v [3]float64
		if rd.numbers(r, rd.position, v[:]) == nil && geom.Vec3Of(v).IsFinite() {
			sizes = append(sizes, geom.Vec3Of(v).Norm())
		}
	}
	const far = "positions are read as metres, but lie about %.4g from the origin, which looks like "
	switch size := median(sizes); {
	case size > largestInCentimetres:
		rd.warn(far+"millimetres; pass --unit mm, or --unit m if they are metres", size)
	case size > largestInMetres:
		rd.warn(far+"centimetres or millimetres; pass --unit cm or --unit mm, or --unit m if they are metres", size)
	case !rd.inMetres:
		rd.note("assumed that positions are in metres; pass --unit cm or --unit mm if not")
	}
}

func (rd *reader) settleAngles() error {
	rd.note("assumed that roll, pitch and yaw turn about the fixed x, y and z axes in that order, as in ROS")
	unit := rd.stated("--angle-unit", rd.options.AngleUnit, rd.angleUnits[0])
	if unit == "" {
		var err error
		if unit, err = rd.inferAngleUnit(); err != nil {
			return err
		}
	}
	for i := range rd.angleScale {
		rd.angleScale[i] = perRadian[cmp.Or(rd.angleUnits[i], unit)]
	}
	return nil
}

// inferAngleUnit reads the whole file, since a motion may start with small angles.
func (rd *reader) inferAngleUnit() (string, error) {
	const (
		fullTurn = 2*math.Pi + 0.01
		// Radians that were unwrapped pass a full turn too, but seldom five.
		clearlyDegrees = 30
	)
	var rows, large int
	largest := 0.0
	err := rd.scan(func(r *row) error {
		var v [3]float64
		if !r.unfinished || rows == 0 {
			if rd.numbers(r, rd.rotation, v[:]) == nil && geom.Vec3Of(v).IsFinite() {
				size := max(math.Abs(v[0]), math.Abs(v[1]), math.Abs(v[2]))
				rows, largest = rows+1, max(largest, size)
				if size > fullTurn {
					large++
				}
			}
		}
		return nil
	})
	switch {
	case failure(err) != nil:
		return "", err
	case large == 0:
		rd.warn("assumed that angles are in radians, since none passes 2π; pass --angle-unit rad or --angle-unit deg")
		return "rad", nil
	case 2*large >= rows && largest >= clearlyDegrees && largest <= 360:
		rd.warn("assumed that angles are in degrees, since they reach %.4g; pass --angle-unit deg or --angle-unit rad", largest)
		return "deg", nil
	}
	return "", fmt.Errorf("roll, pitch and yaw could be in degrees or in radians: %d of %d rows pass 2π, up to %.4g; pass --angle-unit deg or --angle-unit rad", large, rows, largest)
}
