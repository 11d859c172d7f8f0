package figure

import (
	"bytes"
	"math"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
)

const (
	// baseline is how far text's baseline lies below its middle, in heights.
	baseline = 0.35
	// halo is the width of the white edge of bold text.
	halo = 1
)

// PNG returns the figure as a file, so many pixels wide.
func (f *Figure) PNG(width int) ([]byte, error) {
	scale := float64(width) / f.Width
	canvas := gg.NewContext(width, int(math.Ceil(f.Height*scale)))
	paint(canvas, White, 0)
	canvas.Clear()
	for _, shape := range f.Shapes {
		if shape.Kind != Text {
			shape.pngPath(canvas, scale)
		} else if err := shape.pngText(canvas, scale); err != nil {
			return nil, err
		}
	}
	var out bytes.Buffer
	err := canvas.EncodePNG(&out)
	return out.Bytes(), err
}

func paint(canvas *gg.Context, c Colour, fade float64) {
	canvas.SetRGBA255(int(c>>16), int(c>>8&0xff), int(c&0xff), int(math.Round(255*(1-fade))))
}

func (s Shape) pngPath(canvas *gg.Context, scale float64) {
	paint(canvas, s.Colour, s.Fade)
	for _, path := range s.Paths {
		canvas.NewSubPath()
		for _, p := range path {
			if s.Kind == Dots {
				canvas.DrawCircle(scale*p.X, scale*p.Y, scale*s.Size/2)
			} else {
				canvas.LineTo(scale*p.X, scale*p.Y)
			}
		}
		if s.Kind == Area {
			canvas.ClosePath()
		}
	}
	switch s.Kind {
	case Lines:
		canvas.SetLineWidth(scale * s.Size)
		canvas.Stroke()
	case Area:
		canvas.SetFillRuleEvenOdd()
		canvas.Fill()
	default:
		canvas.SetFillRuleWinding()
		canvas.Fill()
	}
}

func (s Shape) pngText(canvas *gg.Context, scale float64) error {
	font := goregular.TTF
	if s.Bold {
		font = gobold.TTF
	}
	if err := canvas.LoadFontFaceFromBytes(font, scale*s.Size); err != nil {
		return err
	}
	x, y := scale*s.Paths[0][0].X, scale*(s.Paths[0][0].Y+baseline*s.Size)
	if s.Bold {
		paint(canvas, White, 0)
		for i := range 12 {
			sin, cos := math.Sincos(float64(i) * math.Pi / 6)
			canvas.DrawStringAnchored(s.Text, x+scale*halo*cos, y+scale*halo*sin, float64(s.Align), 0)
		}
	}
	paint(canvas, s.Colour, s.Fade)
	canvas.DrawStringAnchored(s.Text, x, y, float64(s.Align), 0)
	return nil
}
