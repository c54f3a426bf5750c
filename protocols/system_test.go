package protocols_test

import (
	"testing"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/bench/benchtest"
	"github.com/throng-emu/throng/emu"
	"github.com/throng-emu/throng/protocols"
)

func TestNobodyHasNoLayers(t *testing.T) {
	for _, overlay := range []string{"none", "chord"} {
		s, asked := benchtest.Scenario(t, "clock=virtual", "peers=20", "queries=1", "overlay="+overlay), false
		_, err := bench.Run(t.Context(), s, bench.Options{Prepare: func(system *protocols.System) {
			asked = true
			if handler, below := system.Layers(emu.Nobody); handler != nil || below != nil {
				t.Errorf("on %s: got %v and %v", overlay, handler, below)
			}
			if handler, below := system.Layers(3); handler == nil || (below == nil) != (overlay == "none") {
				t.Errorf("on %s, peer 3 has %v and %v", overlay, handler, below)
			}
		}})
		if err != nil || !asked {
			t.Fatal(overlay, err)
		}
	}
}

func TestNobodyHasAnEmptyShelf(t *testing.T) {
	if shelf := new(protocols.Env).Shelf(emu.Nobody); shelf.Has(7) || len(shelf.Items()) > 0 {
		t.Errorf("got %v", shelf.Items())
	}
}
