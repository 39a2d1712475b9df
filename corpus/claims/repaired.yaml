# Claims about the protocols as we repair them. The first checks of each are the networks that show a
# repair to be needed: its readings take one repair away, and stop at the first counterexample.
version: 1
claims:
  - id: cstp-repaired
    source: journal 3.2
    kind: question
    claim: With our repairs, CSTP keeps every default property when any one link or bridge fails.
    reading: &timed The repairs wait on timers, so bad news must cross the network within a hello time.
    recorded: holds
    checks:
      - {protocol: cstp, set: &repaired {repaired: "on"}, property: [no-count-to-infinity], topology: triangle-tail, fail-link: ["0,1"]}
      - {protocol: cstp, set: *repaired, property: [loop-free], topology: "2-6,4-7,1-5,3-4,2-4,0-5,2-3,1-7", fail-link: ["0,5"]}
      - {protocol: cstp, set: *repaired, property: &defaults [loop-free, connectivity, no-count-to-infinity, converges], bridges: 2..4, link-failures: 1}
      - {protocol: cstp, set: *repaired, property: *defaults, bridges: 2..4, bridge-failures: 1}
      - {protocol: cstp, set: *repaired, property: *defaults, bridges: 2..5, link-failures: 1, hellos: any, thorough: true}
      - {protocol: cstp, set: *repaired, property: *defaults, bridges: 2..5, bridge-failures: 1, hellos: any, thorough: true}
      - {protocol: cstp, set: *repaired, property: *defaults, bridges: 3..4, max-links: 5, costs: [1, 5], link-failures: 1, thorough: true}
      - {protocol: cstp, set: *repaired, property: *defaults, bridges: 3..4, max-links: 5, costs: [1, 5], bridge-failures: 1, thorough: true}
      - {protocol: cstp, set: *repaired, property: *defaults, bridges: 6, max-links: 8, link-failures: 1, thorough: true}
      - {protocol: cstp, set: *repaired, property: *defaults, bridges: 6, max-links: 8, bridge-failures: 1, thorough: true}
      - {protocol: cstp, set: *repaired, property: [loop-free], topology: abilene, link-failures: 1, thorough: true}
      - {protocol: cstp, set: *repaired, property: [loop-free], topology: abilene, bridge-failures: 1, thorough: true}
    readings:
      - &counts {set: {hold-down: "off"}, recorded: refuted, why: The tree counts to infinity when its root is cut off.}
      - {set: {settle: "off"}, recorded: refuted, why: "A bridge moves while its old parent and its child still hold addresses that lead through it."}

  - id: updown-repaired
    source: journal 2
    kind: question
    claim: With our repairs, Up/Down keeps every default property when any one link or bridge fails.
    reading: *timed
    recorded: holds
    checks:
      - {protocol: updown, set: *repaired, property: [no-count-to-infinity], topology: triangle-tail, fail-link: ["0,1"]}
      - {protocol: updown, set: *repaired, property: [loop-free], topology: "0-3,3-1,0-1=5,0-2,1-2=9", fail-link: ["3,1"]}
      - {protocol: updown, set: *repaired, property: *defaults, bridges: 2..4, link-failures: 1}
      - {protocol: updown, set: *repaired, property: *defaults, bridges: 2..4, bridge-failures: 1}
      - {protocol: updown, set: *repaired, property: *defaults, bridges: 2..4, link-failures: 1, hellos: any, thorough: true}
      - {protocol: updown, set: *repaired, property: *defaults, bridges: 2..4, bridge-failures: 1, hellos: any, thorough: true}
      - {protocol: updown, set: *repaired, property: *defaults, bridges: 5, link-failures: 1, thorough: true}
      - {protocol: updown, set: *repaired, property: *defaults, bridges: 5, bridge-failures: 1, thorough: true}
      - {protocol: updown, set: *repaired, property: *defaults, bridges: 3..4, max-links: 5, costs: [1, 5], link-failures: 1, thorough: true}
      - {protocol: updown, set: *repaired, property: *defaults, bridges: 3..4, max-links: 5, costs: [1, 5], bridge-failures: 1, thorough: true}
      - {protocol: updown, set: *repaired, property: *defaults, bridges: 6, max-links: 8, link-failures: 1, thorough: true}
      - {protocol: updown, set: *repaired, property: *defaults, bridges: 6, max-links: 8, bridge-failures: 1, thorough: true}
      - {protocol: updown, set: *repaired, property: [loop-free], topology: abilene, link-failures: 1, thorough: true}
      - {protocol: updown, set: *repaired, property: [loop-free], topology: abilene, bridge-failures: 1, thorough: true}
    readings:
      - *counts
      - {set: {settle: "off"}, recorded: refuted, why: "A neighbour still takes a bridge to be below it, and permits a turn that it should prohibit."}

  - id: hurp-repaired
    source: journal 4
    kind: question
    claim: With our repairs, HURP keeps every default property when any one link or bridge fails.
    reading: *timed
    recorded: holds
    checks:
      - {protocol: hurp, set: *repaired, property: [no-count-to-infinity], topology: triangle-tail, fail-link: ["0,1"]}
      - {protocol: hurp, set: *repaired, property: [loop-free], topology: "0-4,4-1,0-1=5,0-2,0-3,1-2=9,1-3=9,2-3", fail-link: ["4,1"]}
      - {protocol: hurp, set: *repaired, property: *defaults, bridges: 2..4, link-failures: 1}
      - {protocol: hurp, set: *repaired, property: *defaults, bridges: 2..4, bridge-failures: 1}
      - {protocol: hurp, set: *repaired, property: *defaults, bridges: 2..4, link-failures: 1, hellos: any, thorough: true}
      - {protocol: hurp, set: *repaired, property: *defaults, bridges: 2..4, bridge-failures: 1, hellos: any, thorough: true}
      - {protocol: hurp, set: *repaired, property: *defaults, bridges: 5, link-failures: 1, thorough: true}
      - {protocol: hurp, set: *repaired, property: *defaults, bridges: 5, bridge-failures: 1, thorough: true}
      - {protocol: hurp, set: *repaired, property: *defaults, bridges: 3..4, max-links: 5, costs: [1, 5], link-failures: 1, thorough: true}
      - {protocol: hurp, set: *repaired, property: *defaults, bridges: 3..4, max-links: 5, costs: [1, 5], bridge-failures: 1, thorough: true}
      - {protocol: hurp, set: *repaired, property: *defaults, bridges: 6, max-links: 8, link-failures: 1, thorough: true}
      - {protocol: hurp, set: *repaired, property: *defaults, bridges: 6, max-links: 8, bridge-failures: 1, thorough: true}
      - {protocol: hurp, set: *repaired, property: [loop-free], topology: abilene, link-failures: 1, thorough: true}
      - {protocol: hurp, set: *repaired, property: [loop-free], topology: abilene, bridge-failures: 1, thorough: true}
    readings:
      - *counts
      - {set: {settle: "off"}, recorded: refuted, why: "A neighbour still takes a bridge to be below it, and permits a turn that it should prohibit."}

  - id: tre-repaired
    source: letter II
    kind: question
    claim: With our repairs, TRE+ keeps every default property when any one link or bridge fails.
    reading: *timed
    recorded: holds
    checks:
      - {protocol: tre+, set: *repaired, property: [no-count-to-infinity], topology: triangle-tail, fail-link: ["0,1"]}
      - {protocol: tre+, set: *repaired, property: [loop-free], topology: "ring:5", link-failures: 1, fail-only: cross}
      - {protocol: tre+, set: *repaired, property: [loop-free], topology: "ring:4", link-failures: 1}
      - {protocol: tre+, set: *repaired, property: &nonce [loop-free, connectivity, no-count-to-infinity, converges, nonce-withdrawal], bridges: 2..4, link-failures: 1}
      - {protocol: tre+, set: *repaired, property: *nonce, bridges: 2..4, bridge-failures: 1}
      - {protocol: tre+, set: *repaired, property: *nonce, bridges: 2..4, link-failures: 1, hellos: any, thorough: true}
      - {protocol: tre+, set: *repaired, property: *nonce, bridges: 2..4, bridge-failures: 1, hellos: any, thorough: true}
      - {protocol: tre+, set: *repaired, property: *nonce, bridges: 5, link-failures: 1, thorough: true}
      - {protocol: tre+, set: *repaired, property: *nonce, bridges: 5, bridge-failures: 1, thorough: true}
      - {protocol: tre+, set: *repaired, property: *nonce, bridges: 3..4, max-links: 5, costs: [1, 5], link-failures: 1, thorough: true}
      - {protocol: tre+, set: *repaired, property: *nonce, bridges: 3..4, max-links: 5, costs: [1, 5], bridge-failures: 1, thorough: true}
      - {protocol: tre+, set: *repaired, property: *nonce, bridges: 6, max-links: 8, link-failures: 1, thorough: true}
      - {protocol: tre+, set: *repaired, property: *nonce, bridges: 6, max-links: 8, bridge-failures: 1, thorough: true}
      - {protocol: tre+, set: *repaired, property: [loop-free], topology: abilene, link-failures: 1, thorough: true}
      # No search of the failure of Abilene's root finishes.
    readings:
      - *counts
      - {set: {settle: "off"}, recorded: refuted, why: "A bridge keeps a shortcut to a neighbour's old address."}
      - {set: {feasible: "off"}, recorded: refuted, why: "A bridge that loses its cross link falls back to its parent, whose shortcut leads through it."}

  - id: amstp-repaired
    source: draft 4.3
    kind: question
    claim: With our repairs, AMSTP keeps every default property when any one link or bridge fails.
    reading: *timed
    recorded: holds
    checks:
      - {protocol: amstp, set: *repaired, property: [no-count-to-infinity], topology: triangle-tail, fail-link: ["0,1"]}
      - {protocol: amstp, set: *repaired, property: *defaults, bridges: 2..4, link-failures: 1}
      - {protocol: amstp, set: *repaired, property: *defaults, bridges: 2..4, bridge-failures: 1}
      - {protocol: amstp, set: *repaired, property: *defaults, bridges: 2..5, link-failures: 1, hellos: any, thorough: true}
      - {protocol: amstp, set: *repaired, property: *defaults, bridges: 2..5, bridge-failures: 1, hellos: any, thorough: true}
      - {protocol: amstp, set: *repaired, property: *defaults, bridges: 3..4, max-links: 5, costs: [1, 5], link-failures: 1, thorough: true}
      - {protocol: amstp, set: *repaired, property: *defaults, bridges: 3..4, max-links: 5, costs: [1, 5], bridge-failures: 1, thorough: true}
      - {protocol: amstp, set: *repaired, property: *defaults, bridges: 6, max-links: 8, link-failures: 1, thorough: true}
      - {protocol: amstp, set: *repaired, property: *defaults, bridges: 6, max-links: 8, bridge-failures: 1, thorough: true}
      - {protocol: amstp, set: *repaired, property: [loop-free], topology: abilene, link-failures: 1, thorough: true}
      - {protocol: amstp, set: *repaired, property: [loop-free], topology: abilene, bridge-failures: 1, thorough: true}
    readings:
      - *counts
