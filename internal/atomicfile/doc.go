// Package atomicfile writes a file under another name and renames it when it is
// whole, so that a failed command never costs the user the file that was there.
package atomicfile
