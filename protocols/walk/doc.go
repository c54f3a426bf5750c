// Package walk is search by random walkers, after Lv, Cao, Cohen, Li and
// Shenker, "Search and Replication in Unstructured Peer-to-Peer Networks".
//
// Name "walk" as a scenario's protocol; `throng protocols` lists the settings.
//
// Every so many hops a walker waits while its peer asks the source whether it
// still needs results. A walker that finds the one result wanted stops by
// itself. Nothing is sent again, so a lost message ends its walker.
//
// It is the search alone: the replication strategies of the paper are left out.
package walk
