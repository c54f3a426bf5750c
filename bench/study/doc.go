// Package study runs many scenarios to answer one question.
//
// [Compare] puts protocols side by side on the same worlds. A [Sweep] runs a
// grid of settings into a folder, one file for each run, and carries on from
// wherever it was stopped. `throng report` turns such folders into a page.
package study
