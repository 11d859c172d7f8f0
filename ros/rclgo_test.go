package ros_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// The module in rclgo/ compiles only where ROS 2 is sourced. This checks what can
// be checked anywhere: that it has kept up with the dependencies of this module.
func TestRclgoModuleHasOurDependencies(t *testing.T) {
	read := func(path string) string {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	for file, entry := range map[string]string{"go.mod": `\S+ v\d\S+|\ngo \S+`, "go.sum": `\S+ \S+ \S+`} {
		nested := read("rclgo/" + file)
		for _, line := range regexp.MustCompile(entry).FindAllString(read("../"+file), -1) {
			if !strings.Contains(nested, line) {
				t.Errorf("ros/rclgo/%s lacks %q: copy it from %s", file, line, file)
			}
		}
	}
	if replaced := regexp.MustCompile(`=>.*`).FindAllString(read("rclgo/go.mod"), -1); len(replaced) != 1 || strings.TrimSpace(replaced[0]) != "=> ../.." {
		t.Errorf("ros/rclgo/go.mod may replace only this module, but has %q", replaced)
	}
}
