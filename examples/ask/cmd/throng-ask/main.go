package main

import (
	"github.com/throng-emu/throng/cmd/cli"
	_ "github.com/throng-emu/throng/examples/ask"
)

func main() { cli.Main() }
