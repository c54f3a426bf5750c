// Package dynamic is what the dynamic querying protocols share: a source that
// asks a few peers, waits, estimates how common the item is, and asks as many more as it needs.
package dynamic
