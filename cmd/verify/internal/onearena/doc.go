// Package onearena lets a build with cgo run under ulimit -v. Import it for its effect.
//
// The C library reserves 64 MiB of addresses for each thread, which soon leaves none for Go's heap.
// It can be told not to only when a process starts, so the process starts again, under the same id.
package onearena
