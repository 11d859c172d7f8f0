package sqlite

import (
	"cmp"
	"slices"

	"github.com/orienteer-ros/orienteer/recording/internal/container"
)

// SQLite finds rows through the inner pages of a tree, which it writes after
// the leaves they point to. A cut thus hides megabytes of rows that are intact,
// and one bad page hides all that follow. The salvage reads the leaves directly.

const (
	tableLeaf      = 0x0d
	leafHeaderSize = 8
)

// leaf is a page of the messages table, and the id of its first row.
type leaf struct{ page, firstID int64 }

// findLeaves lists the leaves of the messages table, in the order of their rows.
func (m *image) findLeaves() ([]leaf, error) {
	free, err := m.freePages()
	if container.IsDamage(err) {
		return nil, nil // Deleted rows could not be told from live ones.
	} else if err != nil {
		return nil, err
	}
	var leaves []leaf
	page := make([]byte, m.pageSize)
	for number := int64(2); number <= m.pages; number++ {
		if err := m.readPage(page, number); container.IsDamage(err) || free[number] {
			continue
		} else if err != nil {
			return nil, err
		}
		if first, ok := m.cellAt(page, 0); ok {
			leaves = append(leaves, leaf{number, first.id})
		}
	}
	slices.SortFunc(leaves, func(a, b leaf) int { return cmp.Compare(a.firstID, b.firstID) })
	return leaves, nil
}

func (m *image) freePages() (map[int64]bool, error) {
	free, page := map[int64]bool{}, make([]byte, m.pageSize)
	for trunk := m.freelist; trunk != 0; trunk = int64(be.Uint32(page)) {
		if err := m.readPage(page, trunk); err != nil {
			return nil, err
		}
		count := int64(be.Uint32(page[4:]))
		if free[trunk] || 8+4*count > m.pageSize {
			return nil, container.Damage("the list of free pages is damaged")
		}
		free[trunk] = true
		for i := range count {
			free[int64(be.Uint32(page[8+4*i:]))] = true
		}
	}
	return free, nil
}

// salvage visits the rows of the leaves whose ids are above after.
func (m *image) salvage(leaves []leaf, after int64, wanted func(topic int64) bool, visit func(row) error) error {
	page, overflow := make([]byte, m.pageSize), make([]byte, m.pageSize)
	var data []byte
	for _, leaf := range leaves {
		if err := m.readPage(page, leaf.page); container.IsDamage(err) {
			continue
		} else if err != nil {
			return err
		}
		for i := range int(be.Uint16(page[3:])) {
			c, ok := m.cellAt(page, i)
			if !ok || c.id <= after {
				continue
			}
			if wanted(c.topic) {
				var err error
				if data, err = m.gather(append(data[:0], c.data...), c, overflow); container.IsDamage(err) {
					continue
				} else if err != nil {
					return err
				}
				c.data = data
			}
			after = c.id
			if err := visit(c.row); err != nil {
				return err
			}
		}
	}
	return nil
}

// gather appends the part of a message that lies in a chain of overflow pages.
func (m *image) gather(data []byte, c cell, page []byte) ([]byte, error) {
	if c.size > container.MaxRecord {
		return data, container.TooLarge("a message", uint64(c.size), container.MaxRecord)
	}
	next := c.overflow
	for ; int64(len(data)) < c.size; next = int64(be.Uint32(page)) {
		if err := m.readPage(page, next); err != nil {
			return data, err
		}
		data = append(data, page[4:min(m.usable, 4+c.size-int64(len(data)))]...)
	}
	if next != 0 {
		return data, container.Damage("a chain of pages does not end")
	}
	return data, nil
}

// cell is a row whose data may go on in an overflow page.
type cell struct {
	row
	overflow int64
}

// cellAt parses cell i of a page, if that is a row of the messages table: no
// other table of a bag has the columns (id, integer, integer, blob).
func (m *image) cellAt(page []byte, i int) (c cell, ok bool) {
	page = page[:m.usable]
	pointers := leafHeaderSize + 2*int(be.Uint16(page[3:]))
	if page[0] != tableLeaf || leafHeaderSize+2*i >= pointers || pointers > len(page) {
		return c, false
	}
	start := int(be.Uint16(page[leafHeaderSize+2*i:]))
	if start < pointers || start >= len(page) {
		return c, false
	}
	s := scanner{data: page[start:]}
	payload := s.varint()
	c.id = s.varint()
	if payload < 0 || payload > m.pages*m.pageSize {
		return c, false
	}
	record := scanner{data: s.take(m.localSize(payload))}
	if m.localSize(payload) < payload {
		c.overflow = s.integer(4) & 0xffffffff
	}
	local := int64(len(record.data))
	header := scanner{data: record.take(record.varint() - 1)}
	idType, topicType, timeType, dataType := header.varint(), header.varint(), header.varint(), header.varint()
	c.topic, c.time = record.integer(topicType), record.integer(timeType)
	c.data, c.size = record.data, (dataType-12)/2
	return c, !s.bad && !record.bad && !header.bad && len(header.data) == 0 && idType == 0 &&
		dataType >= 12 && dataType%2 == 0 && local-int64(len(c.data))+c.size == payload
}

// localSize returns how much of a payload is in its leaf, by the rule of
// "B-tree Pages" in https://sqlite.org/fileformat2.html.
func (m *image) localSize(payload int64) int64 {
	most, least := m.usable-35, (m.usable-12)*32/255-23
	if payload <= most {
		return payload
	}
	if size := least + (payload-least)%(m.usable-4); size <= most {
		return size
	}
	return least
}

// scanner takes SQLite's encodings from data, and sets bad where it cannot.
type scanner struct {
	data []byte
	bad  bool
}

func (s *scanner) take(n int64) []byte {
	if n < 0 || n > int64(len(s.data)) {
		s.bad = true
		return nil
	}
	taken := s.data[:n]
	s.data = s.data[n:]
	return taken
}

func (s *scanner) varint() (value int64) {
	for i, b := range s.data {
		if i == 8 {
			s.data = s.data[9:]
			return value<<8 | int64(b)
		}
		if value = value<<7 | int64(b&0x7f); b < 0x80 {
			s.data = s.data[i+1:]
			return value
		}
	}
	s.bad = true
	return 0
}

// integer takes a column of the given serial type.
func (s *scanner) integer(serialType int64) (value int64) {
	switch {
	case serialType == 8 || serialType == 9:
		return serialType - 8
	case serialType < 1 || serialType > 6:
		s.bad = true
		return 0
	}
	for i, b := range s.take([]int64{1, 2, 3, 4, 6, 8}[serialType-1]) {
		if value = value<<8 | int64(b); i == 0 {
			value = int64(int8(b))
		}
	}
	return value
}
