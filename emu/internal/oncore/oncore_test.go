package oncore

import (
	"slices"
	"testing"
	"testing/synctest"
)

func TestYieldReturnsThoughTheWokenBlock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		y, release, done := NewYielder(), make(chan struct{}), make(chan int)
		for i := range 100 {
			go func() {
				<-release
				done <- i
			}()
			y.Yield()
		}
		close(release)
		sum := 0
		for range 100 {
			sum += <-done
		}
		if sum != 99*100/2 {
			t.Errorf("the goroutines sum to %d", sum)
		}
	})
}

func TestPollingInVainIsTriedLessAndLess(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := Receiver[int]{C: make(chan int, 1)}
		var polled []int
		for i := range 16 {
			if r.left == 0 {
				polled = append(polled, i)
			}
			go func() {
				synctest.Wait() // until the receiver has given up and blocked
				r.C <- i
			}()
			if got, open := r.Receive(); got != i || !open {
				t.Fatalf("received %d, %v in place of %d", got, open, i)
			}
		}
		if want := []int{0, 1, 3, 7, 15}; !slices.Equal(polled, want) {
			t.Errorf("polled at %v, want %v", polled, want)
		}
		for range r.left + 1 {
			r.C <- 0
			r.Receive()
		}
		close(r.C)
		if _, open := r.Receive(); open || r.left != 0 {
			t.Errorf("after a poll that paid, and a close: open is %v, and %d receives will not poll", open, r.left)
		}
	})
}
