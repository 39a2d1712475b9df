// Package switches runs the network's schedules on real implementations of RSTP, and holds the model to them.
//
//   - [Fuzz] tries random orders of delivery and failures on real bridges.
//   - [Replay] finds out whether a trace happens on them.
//   - [Conform] compares recorded runs with a model, step by step.
//
// The bridges are a protocol like any other, whose steps ask the implementation. So the network's rules, the
// properties, traces and reports are those of the model.
package switches
