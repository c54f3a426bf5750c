// Package read parses the graph formats.
package read
