// Package host asks the operating system about memory and processor time.
package host
