// Package draft gathers the peers and links of a graph as a file lists them,
// within the limits that hold for every format.
package draft
