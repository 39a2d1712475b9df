// Package openvswitch holds only tests. They compare the trees that the RSTP model converges to
// with those of Open vSwitch, which they run in user space, on simulated time, in a temporary folder.
package openvswitch
