// Package generate draws the links of the named families of graphs, each in
// time close to linear in the links.
package generate
