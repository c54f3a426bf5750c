// Package rejoin is the overlay of the churn in Ramaswamy and Chen's CoQUOS: a
// peer that comes back keeps its ID, loses its links and makes new ones.
//
// Name "rejoin" as a scenario's overlay; `throng help overlays` lists the
// settings. Without churn it changes nothing.
//
// Peers start with the links of the graph. Set-up also tells them how many peers
// there are, so that they can draw addresses as from a host cache. A newcomer
// that replaces a peer takes that one's links in the graph.
package rejoin
