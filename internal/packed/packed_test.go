package packed

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/orienteer-ros/orienteer/internal/bag/container"
	"github.com/orienteer-ros/orienteer/internal/bag/container/containertest"
	"github.com/orienteer-ros/orienteer/internal/testenv"
)

func FuzzExpand(f *testing.F) {
	for _, extension := range []string{"gz", "bz2", "zst"} {
		data, err := os.ReadFile(filepath.Join(testenv.Root(f), "recording", "testdata", "poses.csv."+extension))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
		f.Add(data[:len(data)-1])
	}
	containertest.InMemory(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		format, warned := Sniff(data), false
		if format == None {
			return
		}
		plain, err := format.Expand(t.Context(), container.Source{
			ReaderAt: bytes.NewReader(data), Size: int64(len(data)), Warn: func(string) { warned = true }, Progress: func(int64) {},
		})
		if err != nil {
			return
		}
		if plain.CutOff != warned || plain.Size() > Limit(int64(len(data))) {
			t.Errorf("%d bytes; cut off: %v, warned: %v", plain.Size(), plain.CutOff, warned)
		}
		if err := plain.Close(); err != nil {
			t.Error(err)
		}
	})
}
