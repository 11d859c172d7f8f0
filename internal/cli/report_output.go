package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/orienteer-ros/orienteer/report"
)

const reportFileUsage = "write the page to this `file`, or its main picture if that ends in .png or .svg"

// reportFlags say where a report goes. The command adds the flag for path.
type reportFlags struct {
	path, folder string
	width        int
	inputs       []string
}

func addReportFlags(cmd *cobra.Command) *reportFlags {
	f := &reportFlags{}
	cmd.Flags().StringVar(&f.folder, "figures", "", "write every figure of the report to this `folder`, as SVG and PNG")
	cmd.Flags().IntVar(&f.width, "png-width", 0, "the width of each PNG in `pixels` (default: three times that on the page)")
	return f
}

func (f *reportFlags) extension() string { return strings.ToLower(filepath.Ext(f.path)) }

func (f *reportFlags) isPicture() bool { return f.extension() == ".png" || f.extension() == ".svg" }

// check finds, before any long work, what would stop the report being written.
func (f *reportFlags) check(inputs []string) error {
	f.inputs = inputs
	if f.width != 0 && (f.width < report.MinPNGWidth || f.width > report.MaxPNGWidth) {
		return usageErrorf("--png-width is %d, and must be from %d to %d", f.width, report.MinPNGWidth, report.MaxPNGWidth)
	}
	if f.path == "" {
		return nil
	}
	// Any other name is more likely a recording or a model, given by mistake.
	if !f.isPicture() && f.extension() != ".html" && f.extension() != ".htm" {
		return usageErrorf("the report's name is %s, and must end in .html, .png or .svg", f.path)
	}
	if folder := filepath.Dir(f.path); folder != filepath.Clean(f.folder) {
		if info, err := os.Stat(folder); err != nil || !info.IsDir() {
			return fmt.Errorf("cannot write %s: there is no folder %s", f.path, folder)
		}
	}
	return checkOutput(f.path, inputs)
}

func (f *reportFlags) write(cmd *cobra.Command, r *report.Report) error {
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	if f.folder != "" {
		if err := f.writeFigures(cmd, r.Figures()); err != nil {
			return err
		}
	}
	var err error
	switch {
	case f.path == "":
		return nil
	case f.isPicture():
		err = r.Figures()[0].Save(f.path, f.width)
	default:
		err = r.Save(f.path)
	}
	if err == nil {
		fmt.Fprintf(cmd.ErrOrStderr(), "%s\nwrote %s\n", r.Headline(), f.path)
	}
	return err
}

func (f *reportFlags) writeFigures(cmd *cobra.Command, figures []report.Figure) error {
	if err := os.MkdirAll(f.folder, 0o755); err != nil {
		return fmt.Errorf("cannot make the folder of the figures: %w", err)
	}
	var names []string
	for _, figure := range figures {
		for _, extension := range []string{".svg", ".png"} {
			path := filepath.Join(f.folder, figure.Name+extension)
			if err := cmp.Or(cmd.Context().Err(), checkOutput(path, f.inputs)); err != nil {
				return err
			}
			if err := figure.Save(path, f.width); err != nil {
				return err
			}
		}
		names = append(names, figure.Name)
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "wrote to %s, as SVG and PNG: %s\n", f.folder, strings.Join(names, ", "))
	return nil
}
