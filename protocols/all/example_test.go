package all_test

import (
	"fmt"
	"log"

	"github.com/throng-emu/throng/protocols"
	_ "github.com/throng-emu/throng/protocols/all"
)

func Example() {
	p, err := protocols.Parse("walk:walkers=4")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p)
	// Output: walk:walkers=4,ttl=1024,check=4,backtrack=false
}
