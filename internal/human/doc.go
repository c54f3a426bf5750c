// Package human writes numbers for people to read.
package human
