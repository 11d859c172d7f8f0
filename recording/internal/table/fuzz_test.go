package table

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/demo"
)

// FuzzRead reaches every format, through the recognition by content.
func FuzzRead(f *testing.F) {
	for _, k := range kinds {
		f.Add([]byte(k.text))
	}
	f.Add(npyFile("2, 1, 7", slices.Repeat(turned[:], 2)))
	f.Fuzz(func(t *testing.T, data []byte) {
		got := readAll(data, Options{})
		if got.err == nil && (len(got.samples) == 0 || len(got.demonstrations) == 0) {
			t.Error("no poses and no error")
		}
		for _, s := range got.samples {
			if !s.Pose.IsFinite() || math.Abs(s.Pose.Orientation.Norm()-1) > 1e-12 || s.Row < 1 {
				t.Errorf("not a pose: %v", s)
			}
		}
	})
}

func FuzzParseScaled(f *testing.F) {
	for _, seed := range []string{"1764457685.366939544", "-.5e-9", "1.5E3", "9223372036.9", "0.0000000004999"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := parseScaled([]byte(text), 9)
		if !ok {
			return
		}
		exact, ok := new(big.Rat).SetString(text)
		if !ok {
			t.Fatalf("%q is not a number, but gave %d", text, got)
		}
		off := exact.Sub(exact.Mul(exact, big.NewRat(1e9, 1)), big.NewRat(got, 1))
		if off.Abs(off).Cmp(big.NewRat(1, 2)) > 0 {
			t.Errorf("%q gave %d", text, got)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	const rows = 100_000
	pose := [7]float64{0.45388238428775673, -6.748752548307655e-05, 0.30155237135955354, -0.9158348932893927, 0.0836586545966089, 0.2815359906036058, 0.2738341902311294}
	text := strings.ReplaceAll(strings.Trim(fmt.Sprint(pose), "[]"), " ", ",")
	for _, c := range []struct {
		name string
		data []byte
	}{
		{"csv", []byte("t," + ours + strings.Repeat("1797625034.945135028,"+text+"\n", rows))},
		{"yaml", []byte(strings.Repeat(yamlHeader+"pose:\n"+yamlPose+"---\n", rows))},
		{"json", []byte("[" + strings.Repeat("["+text+"],", rows) + "]")},
		{"npy", npyFile(fmt.Sprint(rows, ", 7"), slices.Repeat(pose[:], rows))},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.SetBytes(int64(len(c.data)))
			b.ReportAllocs()
			for b.Loop() {
				n := 0
				file, err := Open(bytes.NewReader(c.data), int64(len(c.data)))
				if err == nil {
					err = file.Read(Options{}, Handler{Sample: func(demo.Sample) error { n++; return nil }})
				}
				if err != nil || n != rows {
					b.Fatal(n, err)
				}
			}
		})
	}
}
