package bag

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/klauspost/compress/zstd"

	"github.com/orienteer-ros/orienteer/internal/bag/container"
)

// A file compressed whole may expand to expansionFloor plus maxExpansion times
// its size. Real bags shrink by a factor of 2 to 50.
const (
	expansionFloor = 256 << 20
	maxExpansion   = 1000
)

const zstdMagic = "\x28\xb5\x2f\xfd"

func isZstd(data []byte) bool { return len(data) >= 4 && string(data[:4]) == zstdMagic }

// expand replaces the source by a decompressed temporary copy, since every
// container needs to jump about in its file.
func (s *split) expand(ctx context.Context) error {
	const cure = "cannot keep a decompressed copy (set TMPDIR to a folder with room): %w"
	temp, err := os.CreateTemp("", "orienteer-*")
	if err != nil {
		return fmt.Errorf(cure, err)
	}
	// Where an open file can be removed, not even a kill leaves it behind.
	if os.Remove(temp.Name()) != nil {
		s.closers = append(s.closers, func() error { return os.Remove(temp.Name()) })
	}
	s.closers = append(s.closers, temp.Close)

	packed := io.NewSectionReader(s.source, 0, s.size)
	decoder, err := container.NewZstd()
	if err != nil {
		return err
	}
	if err := decoder.Reset(packed); err != nil {
		return err
	}
	limit, size := expansionFloor+maxExpansion*s.size, int64(0)
	for buffer := make([]byte, 256<<10); ctx.Err() == nil; {
		n, readErr := decoder.Read(buffer)
		if size += int64(n); size > limit {
			return fmt.Errorf("it decompresses to more than %s, the limit for a file of its size: decompress it with zstd -d", container.Bytes(limit))
		}
		if _, err := temp.Write(buffer[:n]); err != nil {
			return fmt.Errorf(cure, err)
		}
		offset, _ := packed.Seek(0, io.SeekCurrent)
		s.source.Progress(offset)
		var disk *fs.PathError
		switch {
		case readErr == nil:
			continue
		case errors.As(readErr, &disk):
			return readErr
		case errors.Is(readErr, zstd.ErrCRCMismatch):
			return container.Damage("it fails its zstd checksum, so any of its messages may be wrong")
		case !errors.Is(readErr, io.EOF):
			s.source.Warn(fmt.Sprintf("is cut off or damaged near byte %d of %d (%v): only the first %s could be decompressed",
				offset, s.size, readErr, container.Bytes(size)))
		}
		break
	}
	s.source.ReaderAt, s.source.Size = temp, size
	return ctx.Err()
}

// inflater decompresses messages that were compressed one by one.
type inflater struct {
	decoder *zstd.Decoder
	packed  bytes.Reader
	plain   bytes.Buffer
}

// inflate streams the frame, so memory follows the real size and not the stated one.
func (z *inflater) inflate(frame []byte) (plain []byte, err error) {
	var header zstd.Header
	if header.Decode(frame) == nil && header.FrameContentSize > container.MaxRecord {
		return nil, container.TooLarge("a decompressed message", header.FrameContentSize, container.MaxRecord)
	}
	if z.decoder == nil {
		if z.decoder, err = container.NewZstd(); err != nil {
			return nil, err
		}
	}
	z.packed.Reset(frame)
	z.plain.Reset()
	if err = z.decoder.Reset(&z.packed); err == nil {
		_, err = z.plain.ReadFrom(io.LimitReader(z.decoder, container.MaxRecord+1))
	}
	if err != nil {
		return nil, container.Damage(err.Error())
	}
	if size := z.plain.Len(); size > container.MaxRecord {
		return nil, container.TooLarge("the start of a decompressed message", uint64(size), container.MaxRecord)
	}
	return z.plain.Bytes(), nil
}
