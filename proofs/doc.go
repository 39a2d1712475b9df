// Package proofs settles claims about protocols by computation.
//
// [Settle] runs a claim's checks and returns a verdict with its evidence: the smallest
// counterexample, the bounds that were searched, or the figures that were measured.
//
// The certificate package stores and checks the evidence for one search, and the theorems package
// extends searches to networks of any size.
package proofs
