package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

// maxHeldBytes is how much held output stays in memory.
const maxHeldBytes = 16 << 20

// heldOutput keeps what is written to it, the older part of a lot in a temporary file.
type heldOutput struct {
	recent bytes.Buffer
	older  *os.File
}

func (h *heldOutput) Write(p []byte) (int, error) {
	if h.recent.Len()+len(p) > maxHeldBytes {
		if err := h.spill(); err != nil {
			return 0, fmt.Errorf("the output cannot be held until it is whole: %w. Ask for less, or set TMPDIR to a folder with room", err)
		}
	}
	return h.recent.Write(p)
}

func (h *heldOutput) spill() (err error) {
	if h.older == nil {
		if h.older, err = os.CreateTemp("", "orienteer-*.csv"); err != nil {
			return err
		}
		// Where an open file can be removed, not even a closed pipe leaves it behind.
		_ = os.Remove(h.older.Name())
	}
	_, err = h.recent.WriteTo(h.older)
	return err
}

// release writes all that is held.
func (h *heldOutput) release(out io.Writer) error {
	if h.older != nil {
		if _, err := h.older.Seek(0, io.SeekStart); err != nil {
			return err
		}
		if _, err := io.Copy(out, h.older); err != nil {
			return err
		}
	}
	_, err := h.recent.WriteTo(out)
	return err
}

func (h *heldOutput) discard() {
	if h.older != nil {
		_, _ = h.older.Close(), os.Remove(h.older.Name())
	}
}
