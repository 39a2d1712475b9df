// Package reports writes results for people and for programs.
//
// Each function writes one kind of result in one format. [Text], [JSON] and [HTML] take the result
// of a check, and the like for other commands are named after them, as [SweepText] is. [SVG], [DOT],
// [Mermaid], [ITF] and [PCAP] export one counterexample. Text fits 80 columns.
//
// Names and messages come from users' files and code, so every writer keeps them as text: nothing
// in them can act on a terminal or break out of its place in a document.
package reports
