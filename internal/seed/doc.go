// Package seed derives independent random streams from a run's one seed, so
// that drawing more from one stream never shifts another.
package seed
