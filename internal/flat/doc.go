// Package flat lists a scenario as plain keys and values, for comparing and grouping runs.
package flat
