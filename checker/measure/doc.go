// Package measure weighs converged protocols on a network by path length, throughput and the share
// of prohibited turns, beside shortest paths and two centralised ways to prohibit turns.
//
// A protocol is run message by message, unless it declares a formula for the tables that it converges
// to. The built-in ones do, and a property test holds each formula equal to the messages.
package measure
