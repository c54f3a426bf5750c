//go:build amd64 || arm64

package prefetch

// Lines fetches n cache lines, at least one, from address upwards.
func Lines(address uintptr, n int)

// OfGoroutine returns the address of the runtime's record of the calling goroutine, for Lines.
func OfGoroutine() uintptr
