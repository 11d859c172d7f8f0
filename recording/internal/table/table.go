// Package table reads poses from text files and arrays, recognised by content,
// in constant memory.
//
// Each format is a [scanner] of rows of cells. The names of the columns, or
// else their number, suggest one or more [layout] values, and the first rows
// decide between them. What neither settles is assumed aloud, or refused.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/recording/internal/npy"
)

// Limits on a file, well above what recordings hold.
const (
	maxLine    = 1 << 20 // bytes in a line, a JSON value or a record
	maxColumns = 1 << 14
	maxName    = 1 << 10 // bytes in a column's name or a path of keys
	maxDepth   = 64
	maxSets    = 256
	maxRows    = 1<<31 - 1
)

// ErrNoPoses is wrapped by the error for a file in which no poses are recognised.
var ErrNoPoses = errors.New("no poses found")

// ErrAllRowsBad is the error for a file all of whose rows went to [Handler.BadRow].
var ErrAllRowsBad = errors.New("no row holds a valid pose")

// Demonstration describes the samples that follow it.
type Demonstration struct {
	// Index counts the file's demonstrations from 0.
	Index int
	// Set is the name of the pose set being read. It may be empty.
	Set string
	// BaseFrame and EEFrame are empty where the file does not say.
	BaseFrame, EEFrame string
	OrientationOnly    bool
}

// Handler receives what a file holds. Any of its functions may be nil. An error
// from one ends the reading and is returned as it is.
type Handler struct {
	// Begin is called before the first sample of each demonstration.
	Begin  func(Demonstration) error
	Sample func(demo.Sample) error
	// BadRow is told of a row that is not a pose, and returns nil to skip it.
	// Without it the first such row ends the reading.
	BadRow func(*RowError) error
	// Note is told what was chosen or assumed, and Warn what looks wrong or is lost.
	Note, Warn func(string)
}

// RowError says why a row is not a pose.
type RowError struct {
	// Row counts data rows from 1, through the whole file. Line is the line of the
	// file where the row starts, or 0 in a binary file.
	Row, Line int
	Err       error
}

func (e *RowError) Error() string { return place(e.Row, e.Line) + ": " + e.Err.Error() }

func (e *RowError) Unwrap() error { return e.Err }

func place(row, line int) string {
	if line == 0 {
		return fmt.Sprintf("row %d", row)
	}
	return fmt.Sprintf("row %d (line %d)", row, line)
}

// File is a recognised file, with at least one set of poses.
type File struct {
	// Format names the kind of file, such as "CSV".
	Format string

	sets     []set
	warnings []string
}

// source opens the file anew at its start.
type source func() io.Reader

// Open recognises a file of the given size. The file must stay open while the
// result is in use.
func Open(src io.ReaderAt, size int64) (*File, error) {
	open := func() io.Reader { return io.NewSectionReader(src, 0, size) }
	magic, err := io.ReadAll(io.LimitReader(open(), int64(len(npy.Magic))))
	switch {
	case err != nil:
		return nil, err
	case string(magic) == npy.Magic:
		return openNPY(src, size)
	case bytes.HasPrefix(magic, []byte("PK\x03\x04")):
		return nil, fmt.Errorf("%w: this is a zip archive; unpack an .npz file, or save a spreadsheet as CSV", ErrNoPoses)
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		return nil, fmt.Errorf("%w: this file is compressed with gzip; unpack it first", ErrNoPoses)
	}
	return openText(open)
}

func openText(open source) (*File, error) {
	head, err := readHead(open)
	if err != nil {
		return nil, err
	}
	if looksLikeYAML(head) {
		if file, err := openTree("YAML", yamlWalker(open), yamlSurvey); !errors.Is(err, ErrNoPoses) {
			return file, err
		}
		// A short table under many lines of "key: value" is still a table.
		return openDelimited(open, head, false)
	}
	if !startsWithBracket(open) {
		return openDelimited(open, head, true)
	}
	file, err := openTree("JSON", jsonWalker(open), maxRows)
	if err != nil { // A title can start with a bracket too.
		if table, tableErr := openDelimited(open, head, false); tableErr == nil {
			return table, nil
		}
	}
	return file, err
}

// Sets returns the names of the file's pose sets, for [Options.Topic]. A file's
// only set may have an empty name.
func (f *File) Sets() []string {
	names := make([]string, len(f.sets))
	for i, s := range f.sets {
		names[i] = s.name
	}
	return names
}
