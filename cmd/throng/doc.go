// Command throng emulates peer-to-peer search protocols, with a goroutine for
// each peer. Run `throng --help` for its commands.
package main
