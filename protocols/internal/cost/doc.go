// Package cost measures what a search's queries cost, for its figures alone. No
// peer can read a meter, and its sums do not depend on the order of events.
package cost
