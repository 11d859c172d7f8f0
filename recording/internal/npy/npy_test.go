package npy

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func readAll(data []byte, width int) (values []float64, err error) {
	array, err := Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	err = array.Rows(width, func(row []float64) error { values = append(values, row...); return nil })
	return values, err
}

// samples returns files that NumPy wrote of arange(24).reshape(2, 3, 4). Their
// names give the version, byte order, type and element order.
func samples(tb testing.TB) map[string][]byte {
	paths, err := filepath.Glob("testdata/*.npy")
	if err != nil || len(paths) == 0 {
		tb.Fatal("no samples", err)
	}
	files := map[string][]byte{}
	for _, path := range paths {
		if files[path], err = os.ReadFile(path); err != nil {
			tb.Fatal(err)
		}
	}
	return files
}

func TestFilesOfNumPy(t *testing.T) {
	want := make([]float64, 24)
	for i := range want {
		want[i] = float64(i)
	}
	for name, data := range samples(t) {
		for _, width := range []int{4, 12} {
			if got, err := readAll(data, width); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s: got %v, %v", name, got, err)
			}
		}
		if got, err := readAll(data[:len(data)-1], 4); !errors.Is(err, ErrCutOff) || !slices.Equal(got, want[:20]) {
			t.Errorf("%s, cut off: got %v, %v", name, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	file := func(descr, shape string) string {
		header := "{'descr': " + descr + ", 'fortran_order': False, 'shape': " + shape + "}"
		return Magic + "\x01\x00" + string([]byte{byte(len(header)), 0}) + header
	}
	for data, want := range map[string]string{
		Magic:                                        "cut off",
		Magic + "\x04\x00":                           "version 4",
		Magic + "\x02\x00\xff\xff\xff\xff":           "the limit",
		Magic + "\x01\x00\x02\x00{}":                 "lacks descr",
		file("'<i8'", "(1,)"):                        "astype",
		file("'|O'", "(1,)"):                         "pickled",
		file("[('x', '<f8')]", "(1,)"):               "records",
		file("'<f8'", "(-1,)"):                       "no array has",
		file("'<f8'", "(2000000000, 2000000000, 4)"): "no array has",
	} {
		if _, err := readAll([]byte(data), 4); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func FuzzRows(f *testing.F) {
	for _, data := range samples(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if values, _ := readAll(data, 4); 4*len(values) > len(data) {
			t.Errorf("%d values from %d bytes", len(values), len(data))
		}
	})
}
