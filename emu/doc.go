// Package emu runs a network of peers.
//
// A protocol is a [Handler]: plain state, and methods that are called with one
// event at a time. It has no goroutine, lock or clock of its own, and reaches the
// world only through its [Peer]. Give [New] a graph and a maker of handlers,
// begin some work with [Network.Begin], and call [Network.Run].
//
// # Clocks
//
// On the [Wall] clock every peer is a goroutine that blocks on its own bounded
// channel. Handlers run in parallel, and a message and a timer that are due
// together may come in either order. Under [Hold], the default, the clock waits
// for a slow host, which can then reorder only events that are due within
// [Config.Lateness] of each other. Under [Slip] it does not wait.
//
// The [Virtual] clock runs the same handlers one by one, in order of due time.
// One seed gives one result.
//
// # What a handler can rely on
//
//   - Send never blocks. A message is delivered, or dropped for a counted [Cause].
//   - Sends and timers count from when the handler's event was due, so lateness
//     does not add up along a path. Under Slip they count from the real time.
//   - A link with a fixed delay delivers in the order that the sends count from.
//     With a random delay, messages overtake each other.
//   - A cancelled timer never fires.
//   - A peer gets a message only if it has been up since that was sent, and a
//     timer only if it has been up since setting it.
//
// # What it owes in return
//
//   - It knows only its own state and what messages told it.
//   - It does not change what a message points to once that is sent.
//   - It takes randomness from [Peer.Rand] alone, and does not let the order of
//     a map decide anything. Otherwise runs cannot be repeated or replayed.
package emu
