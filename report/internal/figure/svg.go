package figure

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// SVG returns the figure as a file.
func (f *Figure) SVG() []byte {
	var out bytes.Buffer
	out.WriteString(xml.Header)
	f.svg(&out, false)
	return out.Bytes()
}

// Inline returns the figure as an element of a page, with its shapes' Data.
func (f *Figure) Inline() string {
	var out bytes.Buffer
	f.svg(&out, true)
	return out.String()
}

func (f *Figure) svg(out *bytes.Buffer, inline bool) {
	fmt.Fprintf(out, `<svg viewBox="0 0 %[1]g %[2]g" width="%[1]g" height="%[2]g"`, f.Width, f.Height)
	out.WriteString(` font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" fill-rule="evenodd" stroke-linecap="round" stroke-linejoin="round"`)
	if inline {
		fmt.Fprintf(out, ` role="img" aria-label="%s">`, escape(f.Title))
	} else {
		fmt.Fprintf(out, ` xmlns="http://www.w3.org/2000/svg"><title>%s</title>`, escape(f.Title))
		out.WriteString(`<rect width="100%" height="100%" fill="#fff"/>`)
	}
	for _, shape := range f.Shapes {
		attributes := ""
		if shape.Fade > 0 {
			attributes = fmt.Sprintf(` opacity="%.2f"`, 1-shape.Fade)
		}
		if inline && shape.Data != "" {
			attributes += ` data-mark="` + escape(shape.Data) + `"`
		}
		if shape.Kind == Text {
			shape.svgText(out, attributes)
		} else {
			shape.svgPath(out, attributes)
		}
	}
	out.WriteString("</svg>\n")
}

func (s Shape) svgText(out *bytes.Buffer, attributes string) {
	at := s.Paths[0][0]
	anchor := map[Align]string{Left: "start", Centre: "middle", Right: "end"}[s.Align]
	if s.Bold {
		attributes += fmt.Sprintf(` font-weight="bold" stroke="#fff" stroke-width="%d" paint-order="stroke"`, 2*halo)
	}
	fmt.Fprintf(out, `<text x="%s" y="%s" dy="%s" font-size="%g" text-anchor="%s" fill="#%06x"%s>%s</text>`+"\n",
		pixels(at.X), pixels(at.Y), pixels(baseline*s.Size), s.Size, anchor, s.Colour, attributes, escape(s.Text))
}

func (s Shape) svgPath(out *bytes.Buffer, attributes string) {
	if s.Kind == Area {
		fmt.Fprintf(out, `<path fill="#%06x"%s d="`, s.Colour, attributes)
	} else {
		fmt.Fprintf(out, `<path fill="none" stroke="#%06x" stroke-width="%g"%s d="`, s.Colour, s.Size, attributes)
	}
	for _, path := range s.Paths {
		for i, p := range path {
			switch at := pixels(p.X) + " " + pixels(p.Y); {
			case s.Kind == Dots:
				// The round ends of a short line. Some programs drop one of no length.
				out.WriteString("M" + at + "h.01")
			case i == 0:
				out.WriteString("M" + at)
			default:
				out.WriteString("L" + at)
			}
		}
	}
	if s.Text == "" {
		out.WriteString("\"/>\n")
		return
	}
	fmt.Fprintf(out, "\"><title>%s</title></path>\n", escape(s.Text))
}

func pixels(x float64) string { return strconv.FormatFloat(math.Round(10*x)/10, 'f', -1, 64) }

// escape also replaces the characters that XML cannot hold.
func escape(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a Builder cannot fail
	return out.String()
}
