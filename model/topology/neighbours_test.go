package topology

import "testing"

const (
	lldpHeader = "Device ID           Local Intf     Hold-time  Capability      Port ID\n"
	oakAndElm  = "oak elm | oak:1-elm:1"
	// elmsTable confirms the cable from oak's Gi0/1 to elm's Gi0/2.
	elmsTable = "\nelm#sh lldp nei\n" + lldpHeader + "oak.wood.test       Gi0/2          120        B               Gi0/1\n"
)

var neighbourTables = []reading{
	{"IOS, with other commands", "oak#show clock\n10/10 10:10\noak(config)#do sh lldp ne\n" + lldpHeader +
		"elm                 Gi0/1          120        B,R             Gi0/2\n --More-- \b\b\b   \b\b\b" +
		"Desk Phone 12       Gi0/3          120        B,T             0200.0000.0001\n" +
		"gateway             Gi0/4          120        R               Gi0/0\n" +
		"0200.0000.0002      Gi0/3          3601                       0200.0000.0002\nTotal entries displayed: 4\noak#" + elmsTable,
		"oak elm Desk Phone 12* gateway* | oak:1-elm:1 oak:2-Desk Phone 12:1 oak:3-gateway:1", `another neighbour: "0200.0000.0002"`},
	{"IOS, cut short", "oak>show lldp neighbors\n" + lldpHeader + "second-floor-switch-Gi0/1          120        B               Gi0/2\n" +
		"second-floor-switch-1#sh lldp nei\nsecond-floor-switch-2#sh lldp nei\n" + lldpHeader + "oak Gi0/2 120 B Gi0/1\n",
		"oak second-floor-switch-2 second-floor-switch-1 | oak:1-second-floor-switch-2:1", "no neighbours in 1 table"},
	{"NX-OS CDP", "oak# show cdp neighbors\nDevice-ID          Local Intrfce  Hldtme Capability  Platform      Port ID\n" +
		"elm.wood.test(FOC1234X)\n                    Gig0/1         150    R S I s   WS-C1234-56TSGig 0/2\n" +
		"oob                 mgmt0          150    S I       WS-C1234      Gig0/9\n" +
		"esx                 Eth1/5         150    S         VMware ESX    vmnic0\n" + elmsTable,
		"oak elm esx* | oak:1-elm:1 oak:2-esx:1", "(mgmt0, line 5)"},
	{"CDP detail", "oak#show cdp entry *\n-----\nDevice ID: elm.wood.test\nPlatform: cisco X,  Capabilities: Switch IGMP\n" +
		"Interface: GigabitEthernet0/1,  Port ID (outgoing port): GigabitEthernet0/2\n-----\nDevice ID: ap\n" +
		"Platform: cisco Y,  Capabilities: Trans-Bridge Source-Route-Bridge\nInterface: GigabitEthernet0/3,  Port ID (outgoing port): Gig0\n" + elmsTable,
		"oak elm ap* | oak:1-elm:1 oak:2-ap:1", "merged 2 port names"},
	{"NX-OS detail", "oak# show lldp neighbors detail\n" + lldpHeader + "Chassis id: 0200.0000.0001\nPort id: Gi0/2\nLocal Port id: Gi0/1\nSystem Name: elm\n" +
		"Chassis id: 0200.0000.0002\nPort id: x\nLocal Port id: Gi0/3\nSystem Name: not advertised\nSystem Capabilities: B, S\nEnabled Capabilities: S\n" + elmsTable,
		"oak elm 0200.0000.0002* | oak:1-elm:1 oak:2-0200.0000.0002:1", "1 end host"},
	{"Arista", "oak#show lldp neighbors\nLast table change time   : 0:01:00 ago\nPort    Neighbor Device ID   Neighbor Port ID   TTL\n" +
		"Et1     elm                  Ethernet1          120\nEt2     elm                  Ethernet2          120\nEt3     db                   eno1               120\n",
		"oak elm db* | oak:1-elm:1 oak:2-elm:2 oak:3-db:1", "the tables show no bundles"},
	{"Arista detail", "oak#show lldp neighbors detail\nInterface Ethernet1 detected 0 LLDP neighbors:\nInterface Ethernet2 detected 2 LLDP neighbors:\n" +
		"  Chassis ID : 0200.0000.0001\n  Enabled Capabilities: Station Only\n  Port ID : 0\n  Chassis ID : 0200.0000.0002\n  - System Name: \"elm\"\n  Port ID : \"Ethernet1\"\n",
		oakAndElm, "no table for 1 neighbour"},
	{"Junos", "me@oak> show lldp neighbors\nLocal Interface  Parent Interface  Chassis Id         Port info     System Name\n" +
		"ge-0/0/1         ae0               02:00:00:00:00:02  to the oak    elm\nge-0/0/2         ae0               02:00:00:00:00:02  512           elm\n\n{master:0}\n" +
		"me@elm> show lldp neighbors\nLocal Interface  Parent Interface  Chassis Id         Port info     System Name\n" +
		"ge-0/0/5         ae3               02:00:00:00:00:01  520           oak\nge-0/0/6         ae3               02:00:00:00:00:01  ge-0/0/2.0    oak\n",
		oakAndElm, `"oak:520 = ge-0/0/1"`},
	{"ProCurve", "oak# show lldp info remote-device\n  LocalPort | ChassisId          PortId PortDescr SysName\n  --------- + ------------------ ------ --------- -------\n" +
		"  24        | 02 00 00 00 00 02  23               elm\n", "oak elm | oak:24-elm:23", "no table"},
	{"AOS-CX", "oak# show lldp neighbor-info\nTotal Neighbor Entries : 1\nLOCAL-PORT  CHASSIS-ID         PORT-ID  PORT-DESC     TTL  SYS-NAME\n" +
		"-------------------------------------------------------------------\n1/1/1       02:00:00:00:00:02  1/1/2    to the oak    120  elm\n", oakAndElm, "no table"},
	{"lldpd", "me@oak:~$ sudo lldpctl\nLLDP neighbors:\nInterface:    Gi0/1, via: LLDP, RID: 1\n  Chassis:\n    ChassisID:    mac 02:00:00:00:00:02\n    SysName:      elm\n" +
		"    SysDescr:     Linux #1 SMP\n    Capability:   Bridge, on\n    Capability:   Wlan, off\n  Port:\n    PortID:       mac 02:00:00:00:00:03\n" + elmsTable,
		oakAndElm, `"elm:02:00:00:00:00:03 = Gi0/2"`},
	{"no prompt", lldpHeader + "elm Gi0/1 120 B Gi0/2\n", "f elm | f:1-elm:1", `a switch named "f"`},
}

func TestNeighbourTables(t *testing.T) {
	checkReadings(t, neighbourTables)
	const start, row = "oak#show lldp neighbors\n" + lldpHeader, "elm Gi0/1 120 B Gi0/2\n"
	checkRefusals(t, map[string]string{
		start + row + "Total entries displayed: 2\n":                    "f:1: the table ends by saying that it has 2 entries, but 1",
		start + row + "ash     Gi0/2\n":                                 "f:4: cannot read",
		start + row + "ash Gi0/1 120 B Gi0/2\n":                         `f:4: port "Gi0/1" of "oak" hears both`,
		start + row + lldpHeader + row:                                  "f:4: another table starts here",
		start + row + "Total entries displayed: 1\n" + lldpHeader + row: "f:6: whose neighbour table is this?",
		start + "elm Gi0/1 120 B Gi0/3\n" + elmsTable:                   "has two cables",
		"oak#show lldp neighbors\nHere  There\n1/1  elm\n":              "f:3: this neighbour table has a layout that is not known",
		"oak#show lldp neighbors detail\nChassis id: x\nPort id: 1\n":   "f:2: the entry does not say on which port",
		start: "holds no LLDP or CDP neighbours",
	})
}
