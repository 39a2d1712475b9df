// Package local proves properties link by link, without ever listing the states of the whole
// network. It is thread-modular in the sense of Flanagan and Qadeer, "Thread-Modular Model Checking"
// (SPIN 2003). Its sets over-approximate the reachable states, so it may fail to prove, and it never
// refutes. A state in them that violates a property is called a candidate.
//
// # Stages
//
// Every run passes through the phases of a round in turn: a pause, each bridge's hello, each
// bridge's tick. A phase ends when the network is quiet. A stage is one phase from one set of quiet
// states (a start set), under one sequence of failures and repairs. The quiet states at its end are
// the start set of the next phase. So every run is a path in a finite graph of start sets and stages,
// provided that each stage holds all that can happen in it:
//
//  1. Every sequence of failures and repairs that the budgets allow has a stage. A bridge sees it
//     only as notices, stops and restarts, which it may take at any moment, in their order. A mishap
//     is part of the sequence, and is to its bridge one more notice, in no order with the others.
//  2. A phase's timer fires once at each bridge, at any moment. That includes the order of a round.
//  3. Extra hellos and eager ticks fire any number of times. A noisy stage loses, doubles or
//     reorders any number of messages, and is charged for one.
//  4. If the timers of a phase change no view and draw no reply, the network takes them all in one
//     step, and nothing can happen among them. Such a phase has only its undisturbed stage.
//
// # Channels
//
// In a stage each bridge has a graph of vertices (its state, and how far it is through the sequence)
// and of moves between them. No queue is stored. A channel, which is one direction of a link, has
// cursors instead: a cursor is a vertex that the sender was at earlier, with what is left of the
// messages that it sent on getting there. The queue is what the sender has sent from the cursor on.
// The invariant is that, in every reachable state, some cursor that stands for the queue is paired with
// the receiver's present vertex. The pairs are closed under these rules:
//
//  5. The receiver makes a move that takes nothing from this channel.
//  6. A cursor with nothing left follows a move of the sender. If that move took a message from the
//     receiver, then the receiver must be at or after a vertex from whose cursor that move took it.
//  7. The receiver takes the cursor's next message, which gives the receiver's graph a move.
//  8. The cursor skips a message that the queue may have merged, and then owes a later one of its
//     stream. Or it skips one that noise, or a link that flaps, may have lost.
//
// Rule 6, taken on to the sender's present vertex, gives the vertices that a link's two bridges can
// be at together. A channel is empty only if a cursor at the sender's present vertex has nothing
// left and owes nothing. Either relation, over all links, is a product: a constraint problem whose
// solutions include every reachable state, or every quiet one.
//
// # Tuples
//
// Cursors treat a link's two directions apart, which is what keeps them small, and what leaves false
// candidates. For those, and for delivery out of order, the engine tries again with tuples of (vertex,
// queue, queue, vertex), closed under the two bridges' moves and the queues' own rules. A tuple also counts
// how often its link has gone down or come up, which no bridge can notice beforehand.
//
// # Properties
//
//  9. A property of every state holds if no solution of any stage violates it, among the vertices
//     that come after the sequence's last step. The earlier states belong to a shorter sequence.
//  10. A run that never becomes quiet repeats some moves for ever. Each lies on a cycle, and takes
//     a message that another of them sends. If no moves are left after pruning, the stage ends.
//  11. Without disturbances the start sets end in a cycle. If all stages end, and none on
//     such a cycle changes a settled view, every fair run converges.
//  12. A converged state has the settled views of the cycle that it leads to, unless it can exchange
//     messages for ever on the way. So converged properties are checked in the quiet states with those views.
package local
