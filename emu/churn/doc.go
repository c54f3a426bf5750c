// Package churn makes peers come and go: in sessions of random length, a share
// at a time, or as a trace recorded. The schedule depends only on the seed, so
// every protocol meets the same one.
//
// A scenario needs only the text that [Parse] reads. On a network of your own,
// load the [Source] and have its [Model] drive the controller before the run.
package churn
