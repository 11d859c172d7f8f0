package nodes_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	demorecorder "github.com/orienteer-ros/orienteer/nodes/demo_recorder"
	orientationfitter "github.com/orienteer-ros/orienteer/nodes/orientation_fitter"
	posesampler "github.com/orienteer-ros/orienteer/nodes/pose_sampler"
	"github.com/orienteer-ros/orienteer/ros"
)

var update = flag.Bool("update", false, "rewrite the parameter tables in docs/nodes")

const tableHead = "| parameter | type | default | limits | live | meaning |\n|---|---|---|---|---|---|\n"

func TestParameterTablesMatchTheCode(t *testing.T) {
	for name, params := range map[string][]ros.ParamInfo{
		demorecorder.Name: demorecorder.Parameters(), orientationfitter.Name: orientationfitter.Parameters(), posesampler.Name: posesampler.Parameters(),
	} {
		want := tableHead
		for _, p := range params {
			live := map[bool]string{false: "yes", true: "no"}[p.ReadOnly]
			want += fmt.Sprintf("| `%s` | %s | `%s` | %s | %s | %s |\n", p.Name, p.Type, p.Value, p.Limits, live, p.Description)
		}
		path := filepath.Join("..", "docs", "nodes", name+".md")
		page, err := os.ReadFile(path)
		must(t, err)
		got := regexp.MustCompile(regexp.QuoteMeta(tableHead) + `(\|.*\n)*`).FindString(string(page))
		if *update && got != "" {
			must(t, os.WriteFile(path, []byte(strings.Replace(string(page), got, want, 1)), 0o644))
		} else if got != want {
			t.Errorf("%s is out of date: run go test ./nodes -run Tables -update, for\n%s", path, want)
		}
	}
}
