// Package npy reads arrays of floats in NumPy's .npy format, versions 1 to 3,
// in constant memory.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

const (
	maxHeader     = 64 << 10
	maxDimensions = 32
	maxElements   = 1 << 48
)

// ErrCutOff is returned by [Array.Rows] where the data end before the shape does.
var ErrCutOff = errors.New("the array is cut off")

// Array is an open .npy file. Its shape is only the header's claim.
type Array struct {
	Shape []int

	data     *io.SectionReader
	order    binary.ByteOrder
	itemSize int
	fortran  bool
}

var (
	descrKey   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	fortranKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeKey   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

// Open reads the header of a file of the given size.
func Open(src io.ReaderAt, size int64) (*Array, error) {
	header, start, err := readHeader(io.NewSectionReader(src, 0, size))
	if err != nil {
		return nil, err
	}
	descr, fortran, shape := descrKey.FindStringSubmatch(header), fortranKey.FindStringSubmatch(header), shapeKey.FindStringSubmatch(header)
	if descr == nil || fortran == nil || shape == nil {
		return nil, errors.New("the .npy header is damaged: it lacks descr, fortran_order or shape")
	}
	a := &Array{data: io.NewSectionReader(src, start, size-start), order: binary.LittleEndian, fortran: fortran[1] == "True"}
	switch descr[1] {
	case "<f4", ">f4":
		a.itemSize = 4
	case "<f8", ">f8":
		a.itemSize = 8
	case "", "|O":
		return nil, errors.New("the .npy file holds records or pickled objects; save a plain array of floats, one file a demonstration if their lengths differ")
	default:
		return nil, fmt.Errorf("the .npy file holds values of type %.20q, not float32 or float64; save it with .astype(float)", descr[1])
	}
	if descr[1][0] == '>' {
		a.order = binary.BigEndian
	}
	if a.Shape, err = parseShape(shape[1]); err != nil {
		return nil, err
	}
	return a, nil
}

// readHeader returns the header's dictionary and where the data start.
func readHeader(r io.Reader) (header string, start int64, err error) {
	read := func(n int) []byte {
		b := make([]byte, n)
		if _, failed := io.ReadFull(r, b); failed != nil && err == nil {
			err = fmt.Errorf("the .npy header is cut off: %w", failed)
		}
		start += int64(n)
		return b
	}
	lead := read(len(Magic) + 2)
	var length uint32
	switch version := lead[len(Magic)]; {
	case err != nil:
		return "", 0, err
	case string(lead[:len(Magic)]) != Magic:
		return "", 0, errors.New("not a .npy file")
	case version == 1:
		length = uint32(binary.LittleEndian.Uint16(read(2)))
	case version == 2 || version == 3:
		length = binary.LittleEndian.Uint32(read(4))
	default:
		return "", 0, fmt.Errorf("the .npy file has format version %d; versions 1 to 3 can be read", version)
	}
	if length > maxHeader {
		return "", 0, fmt.Errorf("the .npy header claims %d bytes; the limit is %d", length, maxHeader)
	}
	header = string(read(int(length)))
	return header, start, err
}

func parseShape(tuple string) ([]int, error) {
	var shape []int
	elements := int64(1)
	for field := range strings.FieldsSeq(strings.ReplaceAll(tuple, ",", " ")) {
		n, err := strconv.Atoi(strings.TrimSuffix(field, "L")) // Python 2 wrote 7L.
		if err != nil || n < 0 || int64(n) > maxElements/elements || len(shape) == maxDimensions {
			return nil, fmt.Errorf("the .npy header is damaged: no array has the shape (%.60s)", tuple)
		}
		elements *= int64(max(n, 1))
		shape = append(shape, n)
	}
	return shape, nil
}
