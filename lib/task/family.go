package task

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

// family is one kind of model over points of the type P. A list of families is
// in the order of preference, in which ties are broken.
type family[P any] struct {
	name string
	// onRequest keeps the family out of the ranking unless it is asked for.
	onRequest bool
	fit       stats.Fitter[P]
	// store returns the parameters from which build makes the model again, and
	// derive those that follow from them, for people.
	store, derive func(dist.Distribution[P]) parameters
	build         func(*reader) (dist.Distribution[P], error)
	// mixing is set for mixtures, whose fit depends on the number of components.
	mixing *mixing[P]
}

// familyOf describes a family by its own type D.
type familyOf[P any, D dist.Distribution[P]] struct {
	name          string
	fit           func(points []P, weights []float64) (D, error)
	store, derive func(D) parameters
	build         func(*reader) (D, error)
}

func (f familyOf[P, D]) erased() family[P] {
	return family[P]{
		name:  f.name,
		fit:   func(points []P) (dist.Distribution[P], error) { return f.fit(points, nil) },
		store: func(d dist.Distribution[P]) parameters { return f.store(d.(D)) },
		build: func(r *reader) (dist.Distribution[P], error) { return f.build(r) },
		derive: func(d dist.Distribution[P]) parameters {
			if f.derive == nil {
				return parameters{}
			}
			return f.derive(d.(D))
		},
	}
}

func (f family[P]) onlyOnRequest() family[P] {
	f.onRequest = true
	return f
}

func familyNames[P any](families []family[P]) []string {
	names := make([]string, len(families))
	for i, f := range families {
		names[i] = f.name
	}
	return names
}

// restore builds the named model from its stored parameters. A new fit goes
// through it too, so that a model behaves the same before and after saving.
func (c *chart[P]) restore(name string, stored parameters) (orientations, error) {
	i := slices.Index(familyNames(c.families), name)
	if i < 0 {
		return nil, fmt.Errorf("%.40q is not a model for dof %d", name, c.space.Dim())
	}
	r := newReader("parameters.", stored)
	d, err := c.families[i].build(r)
	if err := cmp.Or(r.done(), err); err != nil {
		return nil, err
	}
	l := lifted[P]{chart: c, family: &c.families[i], distribution: d, sides: &sides[P]{}}
	l.drawLevels = sync.OnceValue(func() []float64 { return drawLevels(l) })
	return l, nil
}
