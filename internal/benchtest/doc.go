// Package benchtest runs scenarios for the project's own tests.
package benchtest
