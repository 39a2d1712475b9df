// Package fleet runs a campaign's jobs on other processes, through NATS JetStream. It is the only
// package that imports NATS.
//
// Jobs wait in one work queue and answers in another. JetStream hands each job to one worker, and
// to another if that one falls silent. The results folder is the only thing that must last: if the
// queues are lost, the coordinator fills them again from it.
package fleet
