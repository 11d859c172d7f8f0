package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed" // the page's three parts
	"encoding/base64"
	"html/template"
	"regexp"
	"strings"
	"sync"

	"github.com/orienteer-ros/orienteer/report/internal/figure"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	styles string
	//go:embed page.js
	script string
)

// page is what the template shows.
type page struct {
	Title string
	// Origins are what the recordings say of themselves, and Notes how they were read.
	Facts, Origins, Notes []string
	Verdict               verdict
	// Lead, if any, comes before the pictures.
	Lead *section
	// Galleries and each of Rows have one item a subject.
	Galleries []gallery
	Rows      [][]section
}

var flagName = regexp.MustCompile(` (--[a-z][a-z-]*)`)

var pageTemplate = sync.OnceValue(func() *template.Template {
	// A browser hashes the script with LF line ends, whatever a checkout has made of them.
	code := strings.ReplaceAll(script, "\r\n", "\n")
	hash := sha256.Sum256([]byte(code))
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"styles": func() template.CSS { return template.CSS(styles) },
		"script": func() template.JS { return template.JS(code) },
		// The policy has the browser refuse every request, and any script but ours.
		"policy": func() string {
			return "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
		},
		// A line must not break after the dashes of a flag.
		"flags": func(text string) template.HTML {
			return template.HTML(flagName.ReplaceAllString(template.HTMLEscapeString(text), " <code>$1</code>"))
		},
		"svg": func(f *figure.Figure) template.HTML { return template.HTML(f.Inline()) },
	}).Parse(layout))
})

// HTML returns the page. It needs no other file, and makes no request.
func (r *Report) HTML() ([]byte, error) {
	var out bytes.Buffer
	err := pageTemplate().Execute(&out, r.page)
	return out.Bytes(), err
}
