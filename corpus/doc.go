// Package corpus is the data that ships inside the program: named networks ([Topologies]), the
// published claims ([Claims]) with a saved [Counterexample] for each that is refuted, and the
// figures that the papers print ([PublishedTables]).
//
// [ParseClaims] reads claims of your own. The proofs package settles them.
package corpus
