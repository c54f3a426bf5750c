// Package cli is the throng command line. A protocol in another module gets
// all of it from a main of a few lines:
//
//	import (
//		"github.com/throng-emu/throng/cmd/cli"
//
//		_ "example.com/myprotocol" // registers itself
//	)
//
//	func main() { cli.Main() }
package cli
