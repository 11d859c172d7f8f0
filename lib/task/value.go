package task

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// value is a number, a list of values or a table of them, as in a model file
// and the JSON. Its zero value is one that is missing, never the number 0.
type value struct {
	number *float64
	list   []value
	table  parameters
}

// parameters describe a distribution, by name.
type parameters map[string]value

func number(x float64) value { return value{number: &x} }

func listOf[T any](items []T, convert func(T) value) value {
	list := make([]value, len(items))
	for i, item := range items {
		list[i] = convert(item)
	}
	return value{list: list}
}

func vector(xs []float64) value { return listOf(xs, number) }
func vec3(v geom.Vec3) value    { return vector([]float64{v.X, v.Y, v.Z}) }
func quat(q geom.Quat) value    { return vector([]float64{q.X, q.Y, q.Z, q.W}) }
func mat3(m geom.Mat3) value    { return listOf([]geom.Vec3{m.Row(0), m.Row(1), m.Row(2)}, vec3) }

// IsZero reports whether the value is missing.
func (v value) IsZero() bool { return v.number == nil && v.list == nil && v.table == nil }

// MarshalJSON writes the value as plain JSON.
func (v value) MarshalJSON() ([]byte, error) {
	switch {
	case v.number != nil:
		return json.Marshal(*v.number)
	case v.list != nil:
		return json.Marshal(v.list)
	}
	return json.Marshal(v.table)
}

// MarshalYAML writes each vector on one line.
func (v value) MarshalYAML() (any, error) { return v.node(), nil }

func (v value) node() *yaml.Node {
	if v.number != nil {
		text := strconv.FormatFloat(*v.number, 'g', -1, 64)
		if !strings.Contains(text, ".") {
			// YAML 1.1, and so Python, takes 1e-07 for a string.
			text = strings.Replace(text, "e", ".0e", 1)
		}
		return &yaml.Node{Kind: yaml.ScalarNode, Value: text}
	}
	node := &yaml.Node{Kind: yaml.MappingNode}
	for _, key := range slices.Sorted(maps.Keys(v.table)) {
		node.Content = append(node.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: key}, v.table[key].node())
	}
	for _, item := range v.list {
		node.Kind, node.Content = yaml.SequenceNode, append(node.Content, item.node())
		if item.number != nil {
			node.Style = yaml.FlowStyle
		}
	}
	return node
}

// maxNesting is deeper than a mixture's axes, the deepest value there is.
const maxNesting = 6

// UnmarshalYAML reads a value bit for bit. It refuses what is not finite, and
// aliases, which could make a small file into a huge value.
func (v *value) UnmarshalYAML(node *yaml.Node) error { return v.read(node, maxNesting) }

func (v *value) read(node *yaml.Node, depth int) error {
	switch {
	case depth == 0 || node.Kind == yaml.AliasNode:
		return fmt.Errorf("line %d: aliases and deep nesting have no place in a model", node.Line)
	case node.Kind == yaml.SequenceNode:
		v.list = make([]value, len(node.Content))
		for i, item := range node.Content {
			if err := v.list[i].read(item, depth-1); err != nil {
				return err
			}
		}
	case node.Kind == yaml.MappingNode:
		v.table = parameters{}
		for pair := range slices.Chunk(node.Content, 2) {
			var item value
			if err := item.read(pair[1], depth-1); err != nil {
				return err
			}
			if !v.table[pair[0].Value].IsZero() {
				return fmt.Errorf("line %d: %.40q is given twice", pair[0].Line, pair[0].Value)
			}
			v.table[pair[0].Value] = item
		}
	default:
		x, err := parseNumber(node.Value)
		if err != nil {
			return fmt.Errorf("line %d: %w", node.Line, err)
		}
		v.number = &x
	}
	return nil
}

func parseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%.40q is not a finite number", text)
	}
	return x, nil
}

// isUnit reports whether a length is 1, to better than single precision.
func isUnit(length float64) bool { return math.Abs(length-1) <= 1e-6 }

// isPosition admits map coordinates in metres, and keeps every square finite.
func isPosition(v geom.Vec3) bool { return v.Dot(v) <= 1e18 }

// reader takes values of known shapes from a table. It keeps the first mistake
// for done to report, and until then returns zeros.
type reader struct {
	where string
	left  parameters
	err   error
}

func newReader(where string, table parameters) *reader {
	return &reader{where: where, left: maps.Clone(table)}
}

func (r *reader) failf(key, format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("%s%s %s", r.where, key, fmt.Sprintf(format, args...))
	}
}

func (r *reader) take(key string) value {
	v := r.left[key]
	delete(r.left, key)
	if v.IsZero() {
		r.failf(key, "is missing")
	}
	return v
}

func (r *reader) number(key string) float64 {
	if v := r.take(key); v.number != nil {
		return *v.number
	}
	r.failf(key, "must be a number")
	return 0
}

func (r *reader) numbers(key string, v value, n int) []float64 {
	xs := make([]float64, n)
	if len(v.list) != n || slices.ContainsFunc(v.list, func(item value) bool { return item.number == nil }) {
		r.failf(key, "needs a list of %d numbers", n)
		return xs
	}
	for i, item := range v.list {
		xs[i] = *item.number
	}
	return xs
}

func (r *reader) vector(key string, n int) []float64 { return r.numbers(key, r.take(key), n) }
func (r *reader) vec3(key string) geom.Vec3          { return geom.Vec3Of([3]float64(r.vector(key, 3))) }
func (r *reader) quat(key string) geom.Quat          { return geom.QuatOf([4]float64(r.vector(key, 4))) }

func (r *reader) position(key string) geom.Vec3 {
	v := r.vec3(key)
	if !isPosition(v) {
		r.failf(key, "is not a position in metres")
	}
	return v
}

func (r *reader) matrix(key string, rows, columns int) [][]float64 {
	list := r.take(key).list
	if len(list) != rows {
		r.failf(key, "needs %d rows", rows)
		list = make([]value, rows)
	}
	m := make([][]float64, rows)
	for i, row := range list {
		m[i] = r.numbers(key, row, columns)
	}
	return m
}

func (r *reader) vec3s(key string, n int) []geom.Vec3 {
	return mapped(r.matrix(key, n, 3), func(row []float64) geom.Vec3 { return geom.Vec3Of([3]float64(row)) })
}

func (r *reader) quats(key string, n int) []geom.Quat {
	return mapped(r.matrix(key, n, 4), func(row []float64) geom.Quat { return geom.QuatOf([4]float64(row)) })
}

func (r *reader) mat3(key string) geom.Mat3 {
	return geom.Mat3(mapped(r.vec3s(key, 3), geom.Vec3.Array))
}

// done returns the first mistake. A key that nothing took is one.
func (r *reader) done() error {
	for _, key := range slices.Sorted(maps.Keys(r.left)) {
		r.failf(fmt.Sprintf("%.40s", key), "is not a known key")
	}
	return r.err
}
