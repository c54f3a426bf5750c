package topo_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	gonumtopo "gonum.org/v1/gonum/graph/topo"
	"pgregory.net/rapid"

	"github.com/throng-emu/throng/topo"

	"github.com/throng-emu/throng/internal/testenv"
)

func TestStatsAgreeWithGonumAndBruteForce(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 25).Draw(t, "peers")
		oracle := simple.NewUndirectedGraph()
		for id := range n {
			oracle.AddNode(simple.Node(id))
		}
		var links []topo.Link
		for _, pair := range rapid.SliceOfN(rapid.IntRange(0, n*n-1), 0, 120).Draw(t, "links") {
			a, b := pair/n, pair%n
			links = append(links, topo.Link{From: topo.ID(a), To: topo.ID(b)})
			if a != b {
				oracle.SetEdge(simple.Edge{F: simple.Node(a), T: simple.Node(b)})
			}
		}
		g := topo.New(n, links)
		got := g.Stats()

		clustering, largest := 0.0, 0
		for a := range int64(n) {
			around := g.Neighbors(topo.ID(a))
			if !slices.IsSorted(around) || len(around) != oracle.From(a).Len() {
				t.Fatalf("peer %d has the neighbours %v", a, around)
			}
			for _, b := range around {
				for _, c := range around {
					if oracle.HasEdgeBetween(int64(b), int64(c)) {
						clustering += 1 / float64(len(around)*(len(around)-1)*n)
					}
				}
			}
		}
		components := gonumtopo.ConnectedComponents(oracle)
		for _, c := range components {
			largest = max(largest, len(c))
		}
		if got.Links != oracle.Edges().Len() || got.Components != len(components) || got.LargestComponent != largest ||
			math.Abs(got.MeanClustering-clustering) > 1e-12 {
			t.Fatalf("got %+v, want %d components, the largest of %d, and clustering %v", got, len(components), largest, clustering)
		}
	})
}

func TestConnectAddsTheFewestLinks(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		o := topo.Options{Peers: rapid.IntRange(3, 200).Draw(t, "peers"), Seed: rapid.Uint64().Draw(t, "seed"), Connect: true}
		apart := generate(t, "random:degree=1", o.Peers, o.Seed)
		joined, notes, err := build("random:degree=1", o)
		if err != nil {
			t.Fatal(err)
		}
		added := apart.Stats().Components - 1
		if joined.Stats().Components != 1 || joined.Links() != apart.Links()+added || len(notes) != min(added, 1) {
			t.Fatalf("%+v became %+v, with the notes %q", apart.Stats(), joined.Stats(), notes)
		}
		for a := range o.Peers {
			for _, b := range apart.Neighbors(topo.ID(a)) {
				if !linked(joined, a, int(b)) {
					t.Fatalf("the link %d-%d is gone", a, b)
				}
			}
		}
	})
}

func TestPublicFilesMatchNetworkX(t *testing.T) {
	folder := filepath.Join("..", "..", "shared", "data")
	text, err := os.ReadFile(filepath.Join(folder, "expected.json"))
	if os.IsNotExist(err) {
		t.Skipf("the public data files are not in %s", folder)
	}
	var expected map[string]topo.Stats
	if err := json.Unmarshal(text, &expected); err != nil || len(expected) == 0 {
		t.Fatalf("expected.json lists %d files: %v", len(expected), err)
	}
	for name, want := range expected {
		t.Run(name, func(t *testing.T) {
			got := generate(t, filepath.Join(folder, name), 0, 1).Stats()
			got.MeanClustering = math.Round(got.MeanClustering*1e10) / 1e10
			got.MinDegree, got.MeanDegree, got.MedianDegree = 0, 0, 0
			if got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}

// The emulator's Nobody is -1, and a peer that replaces another has an address beyond the graph.
func TestAnIDOutsideTheGraphIsAbsentOrNamedInAPanic(t *testing.T) {
	file := `graph [ directed 1 node [ id 0 label "a" x 1 y 2 ] node [ id 1 label "b" x 3 y 4 ] edge [ source 0 target 1 delay 5 ] ]`
	g, _, err := read(file, topo.Options{Positions: true, LinkAttribute: "delay"})
	if err != nil {
		t.Fatal(err)
	}
	known := func(a, b topo.ID) [3]bool {
		_, placed := g.Position(a)
		_, opened := g.Opener(a, b)
		_, valued := g.LinkValue(a, b)
		return [3]bool{placed, opened, valued}
	}
	if got := known(0, 1); got != [3]bool{true, true, true} {
		t.Fatalf("peer 0 has a position, an opener and a value: %v", got)
	}
	for _, id := range []topo.ID{-1, 2} {
		if from, to := known(id, 1), known(0, id); from != [3]bool{} || to != [3]bool{true} {
			t.Errorf("from %d: %v; to it: %v", id, from, to)
		}
		for name, call := range map[string]func(){"Neighbors": func() { g.Neighbors(id) }, "Label": func() { g.Label(id) }} {
			func() {
				defer func() {
					if got, want := fmt.Sprint(recover()), fmt.Sprintf("no peer %d in a graph of 2", id); !strings.Contains(got, want) {
						t.Errorf("%s: got %q, want %q in it", name, got, want)
					}
				}()
				call()
			}()
		}
	}
}
