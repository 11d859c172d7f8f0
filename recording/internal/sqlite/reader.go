// Package sqlite reads the sqlite3 files of rosbag2.
package sqlite

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/orienteer-ros/orienteer/recording/internal/container"
)

// Reader reads one database. It is a [container.File].
type Reader struct {
	*database
	topics []container.Topic
	// slots holds the index into topics by topic id.
	slots map[int64]int
	// damage is why SQLite cannot reach every row, and leaves is where the rest are.
	damage error
	leaves []leaf
}

// row is a row of the messages table. Its data is there only if it is wanted.
type row struct {
	id, topic, time, size int64
	data                  []byte
}

// Open lists and counts the topics of a database. log is its -wal file, or nil.
func Open(ctx context.Context, source container.Source, log *io.SectionReader) (*Reader, error) {
	image, err := newImage(ctx, source, log)
	if err != nil {
		return nil, err
	}
	r := &Reader{slots: map[int64]int{}}
	if r.database, err = connect(image); err != nil {
		return nil, err
	}
	if err = r.readTopics(ctx); err == nil {
		if err = r.count(ctx); container.IsDamage(err) {
			r.damage = err
			err = r.survey(ctx)
		}
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	if r.damage == nil && r.stated > r.pages {
		source.Warn(r.cut() + ", but none of the messages that it lists is lost")
	}
	return r, nil
}

// count counts the messages of each topic. It takes them a batch at a time, as
// one line of text: GROUP BY would sort the whole table in memory, and a row of
// the result for each would be several times slower.
func (r *Reader) count(ctx context.Context) error {
	const batch = 1 << 15
	for from := int64(math.MinInt64); ; {
		var last, rows int64
		var ids string
		query := fmt.Sprintf(`SELECT max(id), count(*), group_concat(CAST(topic_id AS INTEGER))
			FROM (SELECT rowid AS id, topic_id FROM messages WHERE rowid > %d ORDER BY rowid LIMIT %d)`, from, batch)
		if err := r.query(ctx, query, func(v []driver.Value) error {
			last, rows, ids = as[int64](v[0]), as[int64](v[1]), as[string](v[2])
			return nil
		}); err != nil || rows == 0 {
			return err
		}
		if last <= from || uint64(last-from) < uint64(rows) {
			return errOrder
		}
		for field := range strings.SplitSeq(ids, ",") {
			id, _ := strconv.ParseInt(field, 10, 64)
			if slot, known := r.slots[id]; known {
				r.topics[slot].Count++
			}
		}
		from = last
	}
}

const errOrder = container.Damage("its rows are out of order")

// survey counts what is left of a damaged table, and says what is not.
func (r *Reader) survey(ctx context.Context) (err error) {
	if r.leaves, err = r.findLeaves(); err != nil {
		return err
	}
	for i := range r.topics {
		r.topics[i].Count = 0
	}
	var read container.Tally
	var last int64
	if err := r.rows(ctx, make([]bool, len(r.topics)), func(m row) error {
		if slot, known := r.slots[m.topic]; known {
			r.topics[slot].Count++
		}
		read.Add(m.time)
		last = m.id
		return nil
	}); err != nil {
		return err
	}
	text := fmt.Sprintf("is damaged (%v)", r.damage)
	if r.stated > r.pages {
		text = r.cut()
	}
	// The recorder numbers its rows from 1 without a gap.
	r.source.Warn(fmt.Sprintf("%s; %v were read; %d before the last of them are lost, and any after it",
		text, &read, max(last-read.Messages, 0)))
	return nil
}

func (r *Reader) cut() string {
	missing := r.stated - r.pages
	return fmt.Sprintf("is cut off: %s of %s (%.1f%%) are missing",
		container.Bytes(missing*r.pageSize), container.Bytes(r.stated*r.pageSize), 100*float64(missing)/float64(r.stated))
}

// Topics lists the rows of the topics table.
func (r *Reader) Topics() []container.Topic { return r.topics }

// Read visits the wanted messages in the order they were inserted.
func (r *Reader) Read(ctx context.Context, want []bool, visit container.Visit) error {
	pass := container.Pass{Source: r.source, Want: want, Visit: visit}
	deliver := func(m row) error {
		if slot, known := r.slots[m.topic]; known && want[slot] {
			return pass.Deliver(slot, m.time, m.data)
		}
		return nil
	}
	if err := r.rows(ctx, want, deliver); err != nil {
		return err
	}
	pass.Report(r.topics)
	return nil
}

// rows visits at least the wanted rows: through SQLite as far as it gets, and
// from there on by salvage.
func (r *Reader) rows(ctx context.Context, want []bool, visit func(row) error) error {
	last := int64(math.MinInt64)
	var refusal error
	err := r.query(ctx, r.selection(want), func(v []driver.Value) error {
		m := row{id: as[int64](v[0]), topic: as[int64](v[1]), time: as[int64](v[2]), data: as[[]byte](v[3])}
		if m.id <= last {
			return errOrder
		}
		if size, withheld := v[3].(int64); withheld {
			return container.TooLarge("a message", uint64(size), container.MaxRecord)
		}
		last, refusal = m.id, visit(m)
		return refusal
	})
	if refusal != nil || !container.IsDamage(err) {
		return err
	}
	// Counting reads no overflow pages, so this may be the first sign of damage.
	if r.damage == nil {
		r.damage = err
		if r.leaves, err = r.findLeaves(); err != nil {
			return err
		}
	}
	return r.salvage(r.leaves, last, func(topic int64) bool {
		slot, known := r.slots[topic]
		return known && want[slot]
	}, visit)
}

// selection is the query for the wanted rows. SQLite loads a blob only when it
// is selected, so other topics cost no memory; one past the limit gives its size.
func (r *Reader) selection(want []bool) string {
	var ids []string
	for id, slot := range r.slots {
		if want[slot] {
			ids = append(ids, strconv.FormatInt(id, 10))
		}
	}
	wanted := "topic_id IN (" + strings.Join(ids, ",") + ")"
	data := fmt.Sprintf("iif(octet_length(data) > %d, octet_length(data), CAST(data AS BLOB))", container.MaxRecord)
	if r.damage != nil {
		// Every row must show its id, or a loop in the tree would go unnoticed.
		data, wanted = "iif("+wanted+", "+data+", NULL)", "1"
	}
	return "SELECT rowid, CAST(topic_id AS INTEGER), CAST(timestamp AS INTEGER), " + data +
		" FROM messages NOT INDEXED WHERE " + wanted + " ORDER BY rowid"
}
