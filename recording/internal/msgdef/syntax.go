package msgdef

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// A type, its string bound, its array brackets, a name, and "=" for a constant.
var msgLine = regexp.MustCompile(`^([\w/]+)(?:<=\d+)?\s*(?:\[((?:<=)?\d*)(\]))?\s+(\w+)\s*(=?)`)

func parseMsg(lines []string) (fields []Field, err error) {
	for _, line := range lines {
		if line[0] == '#' {
			continue
		}
		m := msgLine.FindStringSubmatch(line)
		if m == nil {
			return nil, fmt.Errorf("%.100q is not a field", line)
		}
		f := Field{Kind: m[1], Name: m[4], Length: Single}
		switch {
		case m[5] != "":
			continue
		case m[3] == "":
		case m[2] == "" || m[2][0] == '<':
			f.Length = Sequence
		default:
			if f.Length, err = arrayLength(m[2]); err != nil {
				return nil, err
			}
		}
		fields = append(fields, f)
	}
	return fields, nil
}

func arrayLength(digits string) (int, error) {
	n, err := strconv.Atoi(digits)
	if err != nil || n > MaxArray {
		return 0, fmt.Errorf("an array of %.20s elements is over the limit of %d", digits, MaxArray)
	}
	return n, nil
}

var (
	idlNoise      = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|//.*|(?s:/\*.*?\*/)`)
	idlAnnotation = regexp.MustCompile(`@\w+\s*(?:\([^)]*\))?`)
	idlTypedef    = regexp.MustCompile(`\btypedef\s([^;]*);`)
	idlStruct     = regexp.MustCompile(`\bstruct\s+\w+\s*\{([^}]*)\}`)
	// "sequence<", a type, the bounds, a name and an array length.
	idlMember = regexp.MustCompile(`^(sequence ?< ?)?([\w:]+(?: [a-z]+)*?)(?: ?[<>,][<>, \d]*?)?[> ](\w+) ?(?:\[ ?(\d+) ?\])?$`)

	idlKinds = map[string]string{
		"boolean": "bool", "octet": "byte", "float": "float32", "double": "float64",
		"short": "int16", "long": "int32", "long long": "int64",
		"unsigned short": "uint16", "unsigned long": "uint32", "unsigned long long": "uint64",
	}
)

// parseIDL reads the subset of IDL that rosidl writes: one struct, after the
// typedefs of its arrays.
func parseIDL(lines []string) (fields []Field, err error) {
	text := idlAnnotation.ReplaceAllString(idlNoise.ReplaceAllString(strings.Join(lines, "\n"), " "), " ")
	aliases := map[string]Field{}
	for _, typedef := range idlTypedef.FindAllStringSubmatch(text, -1) {
		f, err := parseMember(typedef[1], aliases)
		if err != nil {
			return nil, err
		}
		aliases[f.Name] = f
	}
	body := idlStruct.FindStringSubmatch(text)
	if body == nil {
		return nil, errors.New("it has no struct")
	}
	for member := range strings.SplitSeq(body[1], ";") {
		if strings.TrimSpace(member) == "" {
			continue
		}
		f, err := parseMember(member, aliases)
		if err != nil {
			return nil, err
		}
		fields = append(fields, f)
	}
	return fields, nil
}

func parseMember(text string, aliases map[string]Field) (f Field, err error) {
	text = strings.Join(strings.Fields(text), " ")
	m := idlMember.FindStringSubmatch(text)
	if m == nil {
		return f, fmt.Errorf("%.100q is not a field", text)
	}
	f, aliased := aliases[m[2]]
	if !aliased {
		f = Field{Kind: cmp.Or(idlKinds[m[2]], strings.ReplaceAll(m[2], "::", "/")), Length: Single}
	}
	f.Name = m[3]
	switch isSequence, isArray := m[1] != "", m[4] != ""; {
	case (isSequence || isArray) && f.Length != Single, isSequence && isArray:
		err = fmt.Errorf("%.100q is an array of arrays, which ROS does not have", text)
	case isSequence:
		f.Length = Sequence
	case isArray:
		f.Length, err = arrayLength(m[4])
	}
	return f, err
}
