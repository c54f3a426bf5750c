// Package trace writes a run's events to a file: as JSON Lines, for scripts, or
// in the Chrome trace format, which Perfetto opens with one track for each peer.
//
// A scenario's run needs only [Options]. On a network of your own, make a
// [Writer] its observer, and close it after the run.
package trace
