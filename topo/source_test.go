package topo_test

import (
	"os"
	"strings"
	"testing"

	"github.com/throng-emu/throng/topo"
)

func TestEveryGeneratorWorksWhenOnlyNamed(t *testing.T) {
	for _, generator := range topo.Choices() {
		source, err := topo.Parse(generator.Name)
		if err != nil {
			t.Fatal(err)
		}
		g := generate(t, generator.Name, 100, 7)
		if again := generate(t, source.String(), 100, 7); describe(again) != describe(g) {
			t.Errorf("%s and %s differ under one seed", generator.Name, source)
		}
		if peers, links := source.Size(100); peers != 100 || links < int64(g.Links()) || links > int64(g.Links())*12/10 {
			t.Errorf("%s: Size says %d peers and %d links, but there are %d", source, peers, links, g.Links())
		}
		if peers, _ := source.Size(0); peers != topo.DefaultPeers {
			t.Errorf("%s has %d peers by default", source, peers)
		}
	}
	if describe(generate(t, "random", 100, 1)) == describe(generate(t, "random", 100, 2)) {
		t.Error("two seeds give one graph")
	}
}

func TestDependentSettingsAreSpeltOut(t *testing.T) {
	for text, want := range map[string]string{
		"smallworld:lattice=4":  "smallworld:degree=10,rewire=0,lattice=4",
		"powerlaw:exponent=1.5": "powerlaw:degree=4,kind=zipf,exponent=1.5",
		"powerlaw:kind=zipf":    "powerlaw:degree=4,kind=zipf,exponent=0.9",
		"clusters:degree=20":    "clusters:size=20,degree=20,within=16",
		"clusters:size=5":       "clusters:size=5,degree=10,within=4",
	} {
		for _, text := range []string{text, want} {
			if source, err := topo.Parse(text); err != nil || source.String() != want {
				t.Errorf("Parse(%q) = %v, %v; want %s", text, source, err, want)
			}
		}
	}
}

func TestContradictionsNameTheSetting(t *testing.T) {
	for _, c := range []struct {
		text string
		o    topo.Options
		want string
	}{
		{"regular:degree=3", topo.Options{Peers: 7}, "degree=3 and --peers 7 are both odd"},
		{"random:degree=10", topo.Options{Peers: 10}, "degree=10 needs more than 10 peers"},
		{"ring:degree=3", topo.Options{}, "degree=3 must be even"},
		{"smallworld:lattice=4,rewire=0.2", topo.Options{}, "contradicts rewire=0.2"},
		{"smallworld:lattice=12", topo.Options{}, "lattice=12 is more than degree=10"},
		{"powerlaw:kind=preferential,exponent=2", topo.Options{}, "exponent=2 is for kind=zipf"},
		{"clusters", topo.Options{Peers: 1001}, "multiple of size=20"},
		{"clusters", topo.Options{Peers: 20}, "outside each cluster"},
		{"clusters:within=11", topo.Options{}, "within=11 is more than degree=10"},
		{"attach:links=5", topo.Options{Peers: 10}, "links=5"},
		{"grid:width=3,height=4", topo.Options{Peers: 13}, "--peers 13 contradicts"},
		{"grid:width=4294967296,height=4294967296", topo.Options{}, "limit"},
		{"tree:depth=9999999999", topo.Options{}, "limit"},
		{"complete", topo.Options{Peers: 1_000_000}, "limit"},
		{"star", topo.Options{Peers: -1}, "--peers -1"},
		{"star", topo.Options{Format: "gml"}, "--format"},
		{"star", topo.Options{Header: "no"}, "--header"},
		{"star", topo.Options{Positions: true}, "coordinates"},
		{"star", topo.Options{LinkAttribute: "ms"}, `"ms"`},
		{"randm:degree=2.5", topo.Options{}, `did you mean "random"`},
		{"random:degre=2", topo.Options{}, `did you mean "degree"`},
		{"data/none.txt", topo.Options{}, "data/none.txt: no such file"},
		{".", topo.Options{}, "is a directory"},
		{"-", topo.Options{Format: "grapml"}, `did you mean "graphml"`},
		{"-", topo.Options{Header: "maybe"}, "--header"},
		{"-", topo.Options{Peers: 3, Stdin: strings.NewReader("1 2\n")}, "--peers 3 contradicts"},
	} {
		t.Run(c.text, func(t *testing.T) {
			_, _, err := build(c.text, c.o)
			wantError(t, err, c.want)
		})
	}
}

func TestNamesDoNotHideContent(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, file := range map[string]string{
		"ring:a,b.txt": "1 2\n",
		"LIST.NET":     "1 2\n",
		"graph.csv":    "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]",
		"BARE.MTX":     "2 2 1\n2 1\n",
	} {
		if err := os.WriteFile(name, []byte(file), 0o600); err != nil {
			t.Fatal(err)
		}
		if got := describe(generate(t, name, 0, 1)); got != "1-2" {
			t.Errorf("%s gives %s", name, got)
		}
	}
	if format, _ := topo.FormatOf("a.b/NET.GraphML.GZ"); format != "graphml" {
		t.Errorf("FormatOf gives %q", format)
	}
}
