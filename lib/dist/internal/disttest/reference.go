package disttest

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"
)

// Load decodes a JSON file of the calling package's testdata folder.
func Load[T any](tb testing.TB, name string) T {
	tb.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		tb.Fatal(err)
	}
	return decode[T](tb, data)
}

func decode[T any](tb testing.TB, data []byte) (v T) {
	tb.Helper()
	if err := json.Unmarshal(data, &v); err != nil {
		tb.Fatal(err)
	}
	return v
}

// Densities checks LogProb against the high-precision values that
// testdata/densities.json lists under key, for the entries of the space's
// dimension. Each is decoded into a Params, from which build returns the model
// and its largest concentration; the tolerance grows with that, since the points
// have length 1 only to rounding.
func Densities[P, Params any, D Distribution[P]](t *testing.T, space Space[P], key string, build func(Params) (D, float64)) {
	t.Helper()
	checked := 0
	for n, raw := range Load[map[string][]json.RawMessage](t, "densities.json")[key] {
		entry := decode[struct {
			D      int
			X      []json.RawMessage
			LogPDF []float64
		}](t, raw)
		if entry.D != 0 && entry.D != space.Dim {
			continue
		}
		d, concentration := build(decode[Params](t, raw))
		for i, want := range entry.LogPDF {
			var p P
			if _, angle := any(p).(float64); angle {
				p = decode[P](t, entry.X[i])
			} else {
				p = space.Point(decode[[]float64](t, entry.X[i]))
			}
			if got := d.LogProb(p); !(math.Abs(got-want) <= 1e-12*max(1, math.Abs(want))+1e-15*concentration) {
				t.Errorf("%s %d, point %d: got %.17g, want %.17g", key, n, i, got, want)
			}
			checked++
		}
	}
	if checked == 0 {
		t.Errorf("no reference values for %s in %d dimensions", key, space.Dim)
	}
}
