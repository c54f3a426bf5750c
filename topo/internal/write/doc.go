// Package write prints graphs in the formats that other programs read.
package write
