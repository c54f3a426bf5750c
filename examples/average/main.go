package main

import (
	"context"
	"fmt"
	"log"
	"slices"
	"time"

	"github.com/throng-emu/throng/emu"
	"github.com/throng-emu/throng/emu/delay"
	"github.com/throng-emu/throng/topo"
)

const cycle = time.Second

type message struct {
	kind   string // tick, offer or answer
	amount float64
}

func (m message) Kind() string { return m.kind }
func (m message) Size() int    { return 8 }

type averager struct{ value float64 }

// Start does the work of CDScheduler with randstart.
func (a *averager) Start(p *emu.Peer[message]) {
	p.Upkeep(time.Duration(p.Rand().Int64N(int64(cycle))), message{kind: "tick"})
}

// Timeout is nextCycle.
func (a *averager) Timeout(p *emu.Peer[message], tick message) {
	if neighbors := p.Neighbors(); len(neighbors) > 0 {
		p.Send(neighbors[p.Rand().IntN(len(neighbors))], message{"offer", a.value})
	}
	p.Upkeep(cycle, tick)
}

// Receive is processEvent.
func (a *averager) Receive(p *emu.Peer[message], from emu.ID, m message) {
	if m.kind == "answer" {
		a.value -= m.amount
		return
	}
	taken := (m.amount - a.value) / 2
	a.value += taken
	p.Send(from, message{"answer", taken})
}

func main() {
	graph, err := topo.Generate("attach:links=5", 500, 1)
	if err != nil {
		log.Fatal(err)
	}
	config := emu.Config{Graph: graph, Seed: 1, Delay: delay.Constant(20 * time.Millisecond), Speed: emu.MaxSpeed}
	net, err := emu.New(config, func(id emu.ID) emu.Handler[message] { return &averager{value: float64(id)} })
	if err != nil {
		log.Fatal(err)
	}
	net.At(40*cycle, net.Stop)
	if _, err := net.Run(context.Background()); err != nil {
		log.Fatal(err)
	}
	var values []float64
	for id := range emu.ID(graph.Peers()) {
		values = append(values, net.Handler(id).(*averager).value)
	}
	fmt.Printf("estimates from %.1f to %.1f\n", slices.Min(values), slices.Max(values))
}
