// Package choose picks the peer that a walk goes to next.
package choose
