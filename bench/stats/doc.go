// Package stats says how sure a figure from several seeds is.
//
// Give [Mean] one value for each seed. The values must be independent, and
// their number fixed before any is seen.
package stats
