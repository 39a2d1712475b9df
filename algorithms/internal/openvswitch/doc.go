// Package openvswitch holds only tests. They compare the RSTP model with Open vSwitch on random networks: the
// trees that it converges to and, under like=ovs, every step on the way.
package openvswitch
