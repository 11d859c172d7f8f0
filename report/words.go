package report

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/report/internal/figure"
)

// measure writes x to one decimal or, below 1, to two significant digits: the
// figures of a robot at rest are far below a degree or a millimetre.
func measure(x float64) string {
	if math.Abs(x) < 1e-7 {
		return "0"
	}
	return figure.Number(x, min(math.Abs(x), 1)/10)
}

func inDegrees(angle float64) string      { return measure(geom.Degrees(angle)) + "°" }
func inMillimetres(length float64) string { return measure(1000*length) + "\u00a0mm" }
func percent(share float64) string        { return figure.Number(100*share, 0.1) + "%" }

func numbers(step float64, xs ...float64) string {
	return "(" + strings.Join(mapped(xs, func(x float64) string { return figure.Number(x, step) }), ", ") + ")"
}

func position(v geom.Vec3) string { return numbers(0.1, 1000*v.X, 1000*v.Y, 1000*v.Z) + "\u00a0mm" }

// count writes a number with its thousands apart.
func count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return count(n/1000) + "," + strconv.Itoa(1000 + n%1000)[1:]
}

func plural(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return count(n) + " " + thing + "s"
}

// list joins items as in a sentence.
func list(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(text[size:], ".") + "."
}

// visible spells out what a name holds that could not be seen, or would reorder
// the text around it.
func visible(name string) string {
	if !utf8.ValidString(name) || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.QuoteToGraphic(name)
	}
	return name
}

// shortened keeps the end of a name, which tells paths apart.
func shortened(name string, limit int) string {
	if runes := []rune(name); len(runes) > limit {
		return "…" + string(runes[len(runes)-limit+1:])
	}
	return name
}
