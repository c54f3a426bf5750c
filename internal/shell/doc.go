// Package shell writes words so that a POSIX shell takes them as text.
package shell
