// Package batch runs many scenarios: virtual ones side by side within a budget
// of memory, and wall ones alone, so that they do not disturb each other.
//
// Give the scenarios to [Plan], which checks them all, and its plans to [Run].
package batch
