// Package content decides who holds what and what is asked for, and judges the
// results. It runs on the controller, and so sees the whole network.
package content
