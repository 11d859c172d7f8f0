package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// What a demo writes. The marker shows the folder to be a demo's, and so free to replace.
const (
	demoBag    = "bag"
	demoModel  = "model.yaml"
	demoReport = "report.html"
	demoMarker = "orienteer-demo.txt"
)

// demoFolder is where a demo writes.
type demoFolder struct {
	path   string
	chosen bool // by the user
	inputs []string
}

// prepare returns a folder without the results of an earlier demo. Where the
// default one cannot be made, that is a temporary one.
func (f demoFolder) prepare() (string, error) {
	if f.path == "" {
		return "", usageErrorf("--out needs the name of a folder")
	}
	if err := os.MkdirAll(f.path, 0o755); err != nil {
		if f.chosen {
			return "", err
		}
		if f.path, err = os.MkdirTemp("", "orienteer-demo-"); err != nil {
			return "", err
		}
	}
	marker := filepath.Join(f.path, demoMarker)
	_, unmarked := os.Stat(marker)
	results := []string{filepath.Join(f.path, demoBag), filepath.Join(f.path, demoModel), filepath.Join(f.path, demoReport)}
	for _, path := range results {
		info, err := os.Stat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return "", err
		case unmarked != nil || filepath.Base(path) == demoModel && !isDemoModel(path):
			return "", fmt.Errorf("%s is not from a demo, and is left alone: choose another folder with --out", path)
		case f.holdsInput(info):
			return "", fmt.Errorf("the demo would replace its own input in %s: choose another folder with --out", path)
		}
	}
	text := fmt.Sprintf("Each run of orienteer demo replaces %s, %s and %s in this folder.\n", demoBag, demoModel, demoReport)
	return f.path, errors.Join(os.WriteFile(marker, []byte(text), 0o644), os.RemoveAll(results[0]), os.RemoveAll(results[1]), os.RemoveAll(results[2]))
}

// isDemoModel tells a demo's model from one that was taught in its folder since,
// and saved under the fitter's default name.
func isDemoModel(path string) bool {
	content, err := os.ReadFile(path)
	return err == nil && bytes.Contains(content, []byte(demoNote))
}

func (f demoFolder) holdsInput(result fs.FileInfo) bool {
	for _, input := range f.inputs {
		input, _ = filepath.EvalSymlinks(input) // An input that is no file has no path.
		for _, path := range []string{input, filepath.Dir(input)} {
			if info, err := os.Stat(path); err == nil && os.SameFile(info, result) {
				return true
			}
		}
	}
	return false
}
