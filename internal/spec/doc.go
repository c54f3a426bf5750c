// Package spec reads and writes the one grammar that names every choice:
//
//	name
//	name:key=value,key=value
//
// A value with a comma in it goes in double quotes. The settings of a choice are a struct whose tagged fields
// hold the defaults; see [Fields].
package spec
