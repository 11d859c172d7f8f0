package msgdef

import (
	"fmt"
	"strings"
	"testing"
)

// flatten writes a type on one line.
func flatten(t *Type) string {
	var parts []string
	for _, f := range t.Fields {
		part := f.Name + ":" + f.Kind
		if f.Type != nil {
			part += "{" + flatten(f.Type) + "}"
		}
		if f.Length == Sequence {
			part += "[]"
		} else if f.Length != Single {
			part += fmt.Sprintf("[%d]", f.Length)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " ")
}

const (
	msgText = "# a comment\r\nuint8 MODE = 3 # a constant\r\nstring NAME=a # b\r\n" +
		"Inner[2] pair  # x = 1\r\nfloat64[<=3] few\r\nstring<=9[] words [\"a=b\"]\r\nuint64 big 7\r\nfloat64[16] matrix\r\n" +
		"================================================================================\r\nMSG: lab/msg/Inner\r\nbool on true\r\n"
	idlText = `================================================================================
IDL: lab/msg/Outer
// generated
#include "lab/msg/Inner.idl"
module lab { module msg {
  typedef lab::msg::Inner lab__msg__Inner;
  typedef lab__msg__Inner lab__msg__Inner__2[2];
  typedef double double__16[16];
  module Outer_Constants { const uint8 MODE = 3; };
  @verbatim (language="comment", text="a struct X { (with) \"marks\"; // }")
  struct Outer {
    lab__msg__Inner__2 pair;
    sequence<double, 3> few; /* bounded */
    sequence<string<9> > words;
    @default (value=7)
    unsigned long long big;
    double__16 matrix;
  };
}; };
================================================================================
IDL: lab/msg/Inner
module lab { module msg { struct Inner { boolean on; }; }; };
`
)

func TestBothLanguages(t *testing.T) {
	const want = "pair:lab/Inner{on:bool}[2] few:float64[] words:string[] big:uint64 matrix:float64[16]"
	for _, text := range []string{msgText, idlText} {
		parsed, err := Parse("lab/msg/Outer", text)
		if err != nil {
			t.Fatal(err)
		}
		if got := flatten(parsed); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	deep := "T0 x\n"
	for i := range MaxDepth {
		deep += fmt.Sprintf("MSG: a/T%d\nT%d x\n", i, i+1)
	}
	for text, want := range map[string]string{
		"A self":                        "holds itself",
		deep:                            "nests deeper",
		"Header header":                 `lacks the type "std_msgs/Header"`,
		"float64":                       "is not a field",
		"uint8[99999999999999999999] x": "over the limit",
		strings.Repeat("#", MaxText+1):  "over the limit",
	} {
		if _, err := Parse("a/A", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q gave %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(msgText)
	f.Add(idlText)
	f.Fuzz(func(t *testing.T, text string) {
		if parsed, err := Parse("lab/Outer", text); err == nil && parsed.depth > MaxDepth {
			t.Errorf("a type %d deep", parsed.depth)
		}
	})
}
