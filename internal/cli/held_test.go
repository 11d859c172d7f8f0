package cli

import (
	"bytes"
	"fmt"
	"os"
	"testing"
)

func TestMuchHeldOutputLeavesMemoryAndComesBackWhole(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	var held heldOutput
	var want, got bytes.Buffer
	for i := 0; want.Len() < 2*maxHeldBytes+1000; i++ {
		line := fmt.Appendf(nil, "%999d\n", i)
		want.Write(line)
		if _, err := held.Write(line); err != nil || held.recent.Len() > maxHeldBytes {
			t.Fatalf("%d bytes are in memory: %v", held.recent.Len(), err)
		}
	}
	if err := held.release(&got); err != nil || !bytes.Equal(got.Bytes(), want.Bytes()) {
		t.Errorf("got %d bytes that differ from the %d written: %v", got.Len(), want.Len(), err)
	}
	held.discard()
	if left, err := os.ReadDir(dir); err != nil || len(left) != 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}
