package msgs_test

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/orienteer-ros/orienteer/msgs"
)

func TestModelMatchesItsInterfacePackage(t *testing.T) {
	file, err := os.ReadFile("orienteer_msgs/msg/Model.msg")
	if err != nil {
		t.Fatal(err)
	}
	want := strings.Fields(regexp.MustCompile("#.*").ReplaceAllString(string(file), ""))
	own, _, _ := strings.Cut(msgs.Definition(&msgs.Model{}), "===")
	if got := strings.Fields(own); !slices.Equal(got, want) {
		t.Errorf("the Go type has the fields %q, and the .msg file %q", got, want)
	}
}
