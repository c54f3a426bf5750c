// Package calendar keeps events until they are due. Its memory follows the
// number of events waiting, and in a steady state it allocates nothing.
package calendar
