// Package all registers every shipped protocol. Import it for that effect.
package all
