// Package testenv is what the tests of several packages share.
package testenv
