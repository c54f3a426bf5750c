// Package race keeps the emulator's own synchronisation out of the race
// detector's sight.
//
// The detector reports two accesses only if nothing orders them. A lock or an
// atomic counter that all peers share orders nearly everything, and would hide
// a protocol's races. So the emulator hides those, and declares with a [Token]
// the one ordering that a protocol may rely on: a send comes before its receipt.
// Without -race, all of this compiles to nothing.
package race
