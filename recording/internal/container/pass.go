package container

import "context"

// Pass is the state of one reading of a chunked file.
type Pass struct {
	Context context.Context
	Source  Source
	// Want and Visit are those of [File.Read]. They are nil in a survey, the pass
	// that lists the topics of a file without an index.
	Want  []bool
	Visit Visit
	Loss  Loss
	Read  Tally

	unpacker Unpacker
	refused  bool
}

// Deliver hands a message to the visitor.
func (p *Pass) Deliver(topic int, time int64, data []byte) error {
	p.Read.Add(time)
	err := p.Visit(topic, time, data)
	if err != nil {
		p.refused = true
	}
	return err
}

// Survives reports whether reading goes on after err.
func (p *Pass) Survives(err error) bool { return !p.refused && IsDamage(err) }

// Unpack calls record, which must move the cursor past one record, until a
// chunk is used up. Damage stays within the chunk, and is added to the loss.
func (p *Pass) Unpack(chunk Chunk, record func(*Cursor) error) error {
	cursor, err := p.unpacker.Open(p.Context, p.Source, chunk)
	lostFrom := chunk.Start
	for checked := cursor.Offset(); err == nil && cursor.Left() > 0; {
		offset := cursor.Offset()
		if cursor.file != nil {
			lostFrom = offset
		}
		if offset-checked >= maxReadAhead {
			checked = offset
			if err := p.Context.Err(); err != nil {
				return err
			}
		}
		err = record(cursor)
	}
	if err == nil && chunk.Partial {
		err, lostFrom = ErrCut, chunk.End
	}
	if p.Survives(err) {
		p.Loss.Add(err, lostFrom, chunk.End)
		return nil
	}
	return err
}
