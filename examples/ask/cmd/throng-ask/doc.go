// Command throng-ask is throng with one more protocol.
package main
