// Package msgdef parses the message definitions that bags store: ROS 1 and ROS 2
// .msg text, and the IDL that ROS 2 generates.
package msgdef

import (
	"fmt"
	"strings"
)

// The limits on a definition. FrankaRobotState, the largest that we read, nests
// 4 deep and has under 200 fields.
const (
	MaxText  = 4 << 20
	MaxDepth = 32
	MaxArray = 1 << 28
)

// Type is a message type with all that it holds.
type Type struct {
	// Name has the form "pkg/Name".
	Name   string
	Fields []Field
	depth  int
}

// Field is one field, or an array or sequence of one.
type Field struct {
	Name string
	// Kind is a built-in type, such as "float64" or "string", or else the Name of Type.
	Kind string
	// Size is the bytes of a built-in type other than a string, and 0 otherwise.
	Size int
	Type *Type
	// Length is that of a fixed array, or Single, or Sequence.
	Length int
}

// The values of [Field.Length] that are not the length of an array.
const (
	Single   = -1
	Sequence = -2
)

var sizes = map[string]int{
	"bool": 1, "byte": 1, "char": 1, "int8": 1, "uint8": 1, "int16": 2, "uint16": 2, "int32": 4, "uint32": 4,
	"int64": 8, "uint64": 8, "float32": 4, "float64": 8, "time": 8, "duration": 8, "string": 0, "wstring": 0,
}

// ShortName returns "pkg/Name" for that or "pkg/msg/Name".
func ShortName(name string) string { return strings.Replace(name, "/msg/", "/", 1) }

// Parse returns the named type from a definition with its dependencies. Each of
// those follows a line of "=" and a line "MSG: name" or "IDL: name"; fields before
// the first such line are the named type's own.
func Parse(name, text string) (*Type, error) {
	if len(text) > MaxText {
		return nil, fmt.Errorf("the definition has %d bytes, over the limit of %d", len(text), MaxText)
	}
	name = ShortName(name)
	r := resolver{sections: split(name, text), types: map[string]*Type{}}
	return r.resolve(name, 1)
}

// section is the text of one type.
type section struct {
	lines []string
	idl   bool
}

// split returns the sections by type. The first of two with one name stands.
func split(name, text string) map[string]*section {
	sections := map[string]*section{}
	current := &section{}
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		switch {
		case strings.Trim(line, "=") == "":
		case strings.HasPrefix(line, "MSG:"), strings.HasPrefix(line, "IDL:"):
			current = &section{idl: line[0] == 'I'}
			if title := ShortName(strings.TrimSpace(line[4:])); sections[title] == nil {
				sections[title] = current
			}
		default:
			if len(sections) == 0 {
				sections[name] = current
			}
			current.lines = append(current.lines, line)
		}
	}
	return sections
}

type resolver struct {
	sections map[string]*section
	types    map[string]*Type
}

var errTooDeep = fmt.Errorf("the definition holds itself, or nests deeper than the limit of %d", MaxDepth)

func (r *resolver) resolve(name string, depth int) (*Type, error) {
	if known := r.types[name]; known != nil {
		return known, nil
	}
	if depth > MaxDepth {
		return nil, errTooDeep
	}
	s := r.sections[name]
	if s == nil {
		return nil, fmt.Errorf("the definition lacks the type %.100q", name)
	}
	parse := parseMsg
	if s.idl {
		parse = parseIDL
	}
	fields, err := parse(s.lines)
	if err != nil {
		return nil, fmt.Errorf("the definition of %.100s: %w", name, err)
	}
	t := &Type{Name: name, Fields: fields, depth: 1}
	for i := range fields {
		f := &fields[i]
		var builtIn bool
		if f.Size, builtIn = sizes[f.Kind]; builtIn {
			continue
		}
		f.Kind = qualify(f.Kind, name)
		if f.Type, err = r.resolve(f.Kind, depth+1); err != nil {
			return nil, err
		}
		t.depth = max(t.depth, f.Type.depth+1)
	}
	if t.depth > MaxDepth {
		return nil, errTooDeep
	}
	r.types[name] = t
	return t, nil
}

// qualify adds the package to a type that is named inside another.
func qualify(kind, inside string) string {
	if kind == "Header" {
		return "std_msgs/Header"
	}
	if strings.Contains(kind, "/") {
		return ShortName(kind)
	}
	pkg, _, _ := strings.Cut(inside, "/")
	return pkg + "/" + kind
}
