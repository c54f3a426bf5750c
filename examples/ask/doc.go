// Package ask is the tutorial's protocol. A source asks its neighbours for an
// item one at a time, and asks again if one does not answer in time.
package ask
