// Package oncore has ways for a goroutine to wait without leaving its core.
// When a dispatcher moves, or its core goes to sleep, its peers and their memory
// follow it to a cold cache, and two cores end up no faster than one.
//
// It counts on how Go's scheduler behaves only for speed: a goroutine that is
// woken or started runs next on the same core, and sends the one that was next
// to the back of that core's queue.
package oncore
