// Package project has only tests. They hold the whole module to its rules: who may import what,
// which names are released, and how the source is written.
package project
