package recording

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/orienteer-ros/orienteer/recording/internal/table"
)

// tableFile is an open text or array file.
type tableFile struct {
	*table.File
	close func() error
}

func (in *input) openTable(ctx context.Context, path string) (*tableFile, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	t := &tableFile{close: file.Close}
	switch info, statErr := file.Stat(); {
	case statErr != nil:
		err = statErr
	case info.IsDir():
		err = errors.New("the folder is not a bag: it holds no MCAP, sqlite3 or ROS 1 file; name the files or bags in it instead")
	default:
		t.File, err = table.Open(watchedFile{file, func(offset int64) error {
			in.progress(offset, info.Size())
			return ctx.Err()
		}}, info.Size())
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return t, nil
}

// watchedFile tells watch of each read, which that may refuse.
type watchedFile struct {
	io.ReaderAt
	watch func(offset int64) error
}

func (f watchedFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.watch(offset); err != nil {
		return 0, err
	}
	return f.ReaderAt.ReadAt(p, offset)
}

func (in *input) readTable(t *tableFile, out *sink) error {
	if in.Select == Keyframes {
		return errNoKeyframes
	}
	err := t.Read(in.forTable(), table.Handler{
		Begin: func(d table.Demonstration) error {
			return out.begin(Demonstration{BaseFrame: d.BaseFrame, EEFrame: d.EEFrame, OrientationOnly: d.OrientationOnly})
		},
		Sample: out.add,
		BadRow: func(bad *table.RowError) error { out.reject(bad); return nil },
		Note:   func(text string) { in.notef("%s", text) },
		Warn:   func(text string) { in.warnf("%s", text) },
	})
	if errors.Is(err, table.ErrAllRowsBad) {
		return nil // the sink refuses the input, and says what is wrong with the rows
	}
	return err
}
