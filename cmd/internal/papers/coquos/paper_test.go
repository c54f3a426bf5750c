package coquos

import (
	"math"
	"testing"

	"github.com/throng-emu/throng/topo"
)

func TestEveryExponentHasThePapersLinks(t *testing.T) {
	for _, exponent := range []float64{1, 1.5, 2, 2.5} {
		g, err := topo.Generate(zipf(exponent).topology, 5000, 1)
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(float64(g.Links())-10000) > 200 {
			t.Errorf("exponent %g: %d links", exponent, g.Links())
		}
	}
}
