# Claims about the protocols of the core. docs/claims.md lists the sources.
version: 1
claims:
  - id: cstp-tree
    source: journal 3.2
    kind: stated
    claim: CSTP builds one tree and gives every bridge its own address.
    reading: Once it has converged, from power-on or after a failure, in a network that six levels cover.
    recorded: holds
    checks:
      - {protocol: cstp, property: &tree [unique-addresses, connectivity, converges], bridges: 2..3, ids: all, start: cold}
      - {protocol: cstp, property: *tree, bridges: 3..4, max-links: 3, link-failures: 1}
      - {protocol: cstp, property: *tree, bridges: 2..6}
      - {protocol: cstp, property: *tree, bridges: 7, thorough: true}
      - {protocol: cstp, property: *tree, bridges: 4, max-links: 3, start: cold, thorough: true}
      - {protocol: cstp, property: *tree, bridges: 5, max-links: 4, link-failures: 1, thorough: true}
      - {protocol: cstp, property: *tree, bridges: 6, max-links: 5, link-failures: 1, thorough: true}
      - {protocol: cstp, property: *tree, topology: "complete:4", link-failures: 1, thorough: true}
      - {protocol: cstp, property: *tree, topology: "mesh:2x3", link-failures: 1, thorough: true}
      - {protocol: cstp, property: *tree, topology: abilene, link-failures: 1, thorough: true}

  - id: cstp-reconfiguration
    source: journal 4.1
    kind: implied
    claim: Forwarding by address stays loop-free while the tree changes.
    reading: >-
      A bridge drops frames that arrive on a discarding port, which the paper does not say but RSTP does.
      Addresses have levels enough for any that the run hands out.
    recorded: refuted
    baseline: rstp
    why: >-
      RSTP counts to infinity when the root is cut off, and an old agreement opens a port for a new
      proposal. CSTP hands addresses round the cycle that results.
    checks:
      - {protocol: cstp, set: {ingress-check: "on", levels: 30}, property: [loop-free], bridges: 2..4, max-links: 4, link-failures: 1}
    repairs:
      - {set: {epochs: "on"}, recorded: holds, why: Epochs retire the lost root's information. Converged paths do not change.}

  - id: updown-loop-free
    source: journal 2
    kind: stated
    claim: Prohibiting down-up turns breaks every cycle.
    reading: While the tree and its order are stable. The data plane drops a frame at a prohibited turn, which is our addition.
    recorded: holds
    theorems: [updown-turns]
    checks:
      - {protocol: updown, property: [loop-free], bridges: 3..5, max-links: 7, link-failures: 2, fail-only: cross}
      - {protocol: updown, property: [loop-free], bridges: 6, max-links: 7, link-failures: 2, fail-only: cross}
      - {protocol: updown, property: [loop-free], bridges: 5..6, max-links: 9, link-failures: 2, fail-only: cross, thorough: true}
      - {protocol: updown, property: [loop-free], topology: abilene, link-failures: 2, fail-only: cross, thorough: true}
    readings:
      - set: {turn-check: "off"}
        recorded: refuted
        why: If only announcements are filtered, a bridge that changes its route can turn a frame the prohibited way.

  - id: updown-connected
    source: journal 2
    kind: stated
    claim: With down-up turns prohibited, every bridge can still be reached.
    reading: In converged states, with one best route for each destination.
    recorded: holds
    checks:
      - {protocol: updown, property: [connectivity], bridges: 2..5}
      - {protocol: updown, property: [connectivity], bridges: 3..5, max-links: 6, link-failures: 2, fail-only: cross}
      - {protocol: updown, set: {metric: cost}, property: [connectivity], bridges: 3..4, max-links: 5, costs: [1, 4]}
      - {protocol: updown, property: [connectivity], bridges: 6, thorough: true}
      - {protocol: updown, set: {metric: cost}, property: [connectivity], bridges: 5, max-links: 6, costs: [1, 4], thorough: true}
      - {protocol: updown, property: [connectivity], bridges: 6, max-links: 8, link-failures: 2, fail-only: cross, thorough: true}
      - {protocol: updown, property: [connectivity], topology: abilene, link-failures: 2, fail-only: cross, thorough: true}

  - id: updown-deadlock-free
    source: 2008 I
    kind: stated
    claim: Prohibiting those turns also prevents PAUSE deadlock.
    recorded: holds
    theorems: [updown-turns]
    checks:
      - {protocol: updown, property: [deadlock-free], bridges: 3..6, max-links: 9}
      - {protocol: updown, property: [deadlock-free], bridges: 6..7, thorough: true}
      - {protocol: updown, property: [deadlock-free], topology: abilene, thorough: true}

  - id: hurp-loop-free
    source: journal 4.1
    kind: stated
    claim: Permitting turns into the destination's branch adds no loop.
    reading: In converged states.
    recorded: holds
    theorems: [hurp-turn-check]
    checks:
      - {protocol: hurp, property: [converged-loop-free], bridges: 3..6, max-links: 7}
      - {protocol: hurp, property: [converged-loop-free], bridges: 5..6, thorough: true}
      - {protocol: hurp, property: [converged-loop-free], topology: abilene, link-failures: 2, fail-only: cross, thorough: true}
    readings:
      - &shortcut {set: {neighbour-shortcut: "on"}, recorded: holds}

  - id: hurp-transient
    source: journal 4
    kind: stated
    claim: Turn prohibition alone prevents frame loops.
    reading: Only cross links fail, so addresses are stable. The data plane drops a frame at a prohibited turn, which is our addition.
    recorded: holds
    theorems: [hurp-turn-check]
    checks:
      - {protocol: hurp, property: [loop-free], bridges: 3..5, max-links: 7, link-failures: 2, fail-only: cross}
      - {protocol: hurp, property: [loop-free], bridges: 6, max-links: 7, link-failures: 2, fail-only: cross}
      - {protocol: hurp, property: [loop-free], bridges: 5..6, max-links: 9, link-failures: 2, fail-only: cross, thorough: true}
      - {protocol: hurp, property: [loop-free], topology: abilene, link-failures: 2, fail-only: cross, thorough: true}
    readings:
      - set: {turn-check: "off"}
        recorded: refuted
        why: The pseudocode checks no turn. A bridge that loses a cross link then falls back to a parent that still routes through it.

  - id: hurp-any-failure
    source: journal 4
    kind: question
    claim: HURP's frames do not loop when links of the tree fail either.
    recorded: refuted
    baseline: cstp
    why: >-
      When the root is cut off, RSTP counts, and old agreements open the ports of a cycle of root ports.
      A frame for the lost root then goes up the tree at every hop, so it never makes a turn that could be prohibited.
    checks:
      - {protocol: hurp, property: [loop-free], bridges: 2..3, link-failures: 1}
      - {protocol: hurp, property: [loop-free], topology: triangle-tail, fail-link: ["0,1"]}
    repairs:
      - set: {confirm: "on", epochs: "on"}
        recorded: holds
        why: Epochs end the counting, and a link carries frames only once each end has echoed the other's address. Converged paths do not change.

  - id: hurp-pseudocode
    source: journal Fig. 5
    kind: stated
    claim: The printed forwarding algorithm delivers every frame.
    reading: A "common prefix" means that the two addresses are on one branch, as section 4.1 explains it.
    recorded: holds
    checks:
      - {protocol: hurp, property: [connectivity], bridges: 2..5}
      - {protocol: hurp, property: [connectivity], bridges: 6, max-links: 8, thorough: true}
      - {protocol: hurp, property: [connectivity], topology: abilene, thorough: true}
    readings:
      - set: {branch: printed}
        recorded: refuted
        why: >-
          Read without the text, the figure accepts any common prefix, and takes two bridges below one parent for
          the same bridge. That is an ambiguity in the figure, and refutes nothing.

  - id: hurp-branch-shortest
    source: journal 4.1
    kind: stated
    claim: Once a frame is on its destination's branch, the rest of its path is a shortest one.
    reading: In converged states, and by link cost, which is what the tree is built by.
    recorded: holds
    checks:
      - {protocol: hurp, property: &branch ["shortest-paths:branch"], bridges: 2..5}
      - {protocol: hurp, property: *branch, bridges: 3..4, max-links: 5, costs: [1, 3]}
      - {protocol: hurp, property: *branch, bridges: 6, max-links: 8, thorough: true}
      - {protocol: hurp, property: *branch, topology: abilene, thorough: true}

  - id: hurp-no-counting
    source: journal 4.1
    kind: stated
    claim: HURP's distance vector cannot count to infinity.
    reading: Of its table routes, not the tree's, over the stable turn-free topology that the paper assumes.
    recorded: holds
    why: >-
      Beyond these bounds, after the tree has changed, a neighbour's stale address can let a route
      count. The page on HURP has such a run.
    checks:
      - {protocol: hurp, property: &tables ["no-count-to-infinity:table"], bridges: 3..5, max-links: 7, link-failures: 2, fail-only: cross}
      - {protocol: hurp, property: *tables, bridges: 2..3, link-failures: 1}
      - {protocol: hurp, property: *tables, bridges: 5..6, max-links: 9, link-failures: 2, fail-only: cross, thorough: true}
      - {protocol: hurp, property: *tables, topology: abilene, link-failures: 2, fail-only: cross, thorough: true}
      - {protocol: hurp, property: *tables, bridges: 6, max-links: 5, link-failures: 1, thorough: true}
      - {protocol: hurp, property: *tables, topology: "ring:6", link-failures: 1, thorough: true}

  - id: hurp-deadlock-free
    source: 2008 I, VI
    kind: stated
    claim: HURP prevents deadlock.
    recorded: refuted
    why: >-
      No one frame loops, but deadlock needs only a cycle of turns that different frames make. The
      one turn that Up/Down prohibits in a ring is one that HURP permits.
    checks:
      - {protocol: hurp, property: [deadlock-free], bridges: 3..6, max-links: 8}
    readings:
      - {set: {neighbour-shortcut: "on"}, recorded: refuted}
    repairs:
      - {set: {extra-turns: destination}, recorded: refuted}
      - {set: {extra-turns: none}, recorded: holds, why: "Every pair keeps a path, but this gives up what HURP adds to Up/Down."}

  - id: hurp-no-partition
    source: 2008 V
    kind: stated
    claim: HURP never partitions the network, weighted links included.
    reading: In converged states.
    recorded: holds
    checks:
      - {protocol: hurp, property: [connectivity], bridges: 2..5}
      - {protocol: hurp, set: {metric: cost}, property: [connectivity], bridges: 3..4, max-links: 5, costs: [1, 4]}
      - {protocol: hurp, property: [connectivity], bridges: 3..6, max-links: 8, link-failures: 2, fail-only: cross, thorough: true}
      - {protocol: hurp, set: {metric: cost}, property: [connectivity], bridges: 5, max-links: 6, costs: [1, 4], thorough: true}
      - {protocol: hurp, property: [connectivity], topology: abilene, link-failures: 2, fail-only: cross, thorough: true}
    readings: [*shortcut]

  - id: hurp-cheap-cross
    source: 2008 V
    kind: question
    claim: HURP stays connected and loop-free when cross links are made cheaper than tree links.
    reading: In converged states, with k = 0.3.
    recorded: holds
    checks:
      - {protocol: hurp, set: {k: 0.3}, property: [connectivity, converged-loop-free], bridges: 3..5}
      - {protocol: hurp, set: {k: 0.3}, property: [connectivity, converged-loop-free], bridges: 6, thorough: true}
      - {protocol: hurp, set: {k: 0.3}, property: [connectivity, converged-loop-free], topology: abilene, thorough: true}

  - id: tre-converged
    source: letter II
    kind: stated
    claim: TRE+ is loop-free when addresses are stable.
    reading: In converged states, with every frame delivered.
    recorded: holds
    theorems: [tre-estimate]
    checks:
      - {protocol: tre+, property: &delivered [converged-loop-free, connectivity], bridges: 2..6}
      - {protocol: tre+, property: *delivered, bridges: 3..5, max-links: 6, link-failures: 2, fail-only: cross}
      - {protocol: tre+, property: *delivered, bridges: 7, thorough: true}
      - {protocol: tre+, property: *delivered, bridges: 6, max-links: 8, link-failures: 2, fail-only: cross, thorough: true}
      - {protocol: tre+, property: *delivered, topology: abilene, link-failures: 2, fail-only: cross, thorough: true}

  - id: tre-nonce
    source: letter II
    kind: stated
    claim: The nonce stops two bridges from each relying on the other's advertised link to a third.
    reading: >-
      Only such bounces count. A bridge forgets what its neighbours said when it withdraws, since
      the letter no longer counts them as valid shortcuts.
    recorded: holds
    theorems: [tre-nonce]
    checks:
      - {protocol: tre+, property: [no-mutual-bounce], bridges: 3..5, max-links: 7, link-failures: 2, fail-only: cross}
      - {protocol: tre+, property: &nonce [no-mutual-bounce, nonce-withdrawal], topology: nonce-race, link-failures: 2, fail-only: cross, hellos: 2}
      - {protocol: tre+, property: *nonce, bridges: 6, max-links: 8, link-failures: 2, fail-only: cross, thorough: true}
      - {protocol: tre+, property: *nonce, topology: abilene, link-failures: 2, fail-only: cross, thorough: true}

  - id: tre-shortcuts
    source: letter II
    kind: stated
    claim: Shortcuts never cause a transient loop.
    reading: Addresses are stable and only cross links fail. A bounce between two bridges is a loop, as in the letter.
    recorded: refuted
    baseline: rstp
    why: >-
      A bridge that loses its cross link falls back to its parent, whose shortcut leads through it.
      The nonce does not help, because only one of the two relies on an advertisement.
    theorems: [tre-feasible]
    checks:
      - {protocol: tre+, property: [loop-free], bridges: 3..6, max-links: 7, link-failures: 1, fail-only: cross}
    repairs:
      - &feasible
        set: {feasible: "on"}
        recorded: holds
        why: A shortcut must lead through a neighbour of lower rank. Every pair keeps a path, and some get longer.

  - id: tre-no-circle
    source: letter II
    kind: stated
    claim: With a reach of two hops, no loop has three or more bridges.
    reading: Addresses are stable and only cross links fail. U-turns are dropped, so that bounces do not count.
    recorded: refuted
    baseline: rstp
    why: When two cross links fail, one bridge's fallback to the tree and two stale shortcuts close a triangle.
    theorems: [tre-feasible]
    checks:
      - {protocol: tre+, property: [loop-free], bridges: 3..5, max-links: 7, link-failures: 2, fail-only: cross, u-turns: drop}
      - {protocol: tre+, property: [loop-free], bridges: 6, max-links: 8, link-failures: 2, fail-only: cross, u-turns: drop}
    repairs: [*feasible]

  - id: tre-no-counting
    source: letter I
    kind: stated
    claim: Advertising only one hop out rules out counting to infinity.
    reading: Of TRE+'s own routes, not the tree's.
    recorded: holds
    checks:
      - {protocol: tre+, property: ["no-count-to-infinity:table"], bridges: 3..5, max-links: 6, link-failures: 2, fail-only: cross}
      - {protocol: tre+, property: ["no-count-to-infinity:table"], bridges: 3, link-failures: 1}
      - {protocol: tre+, property: ["no-count-to-infinity:table"], bridges: 6, max-links: 8, link-failures: 2, fail-only: cross, thorough: true}
      - {protocol: tre+, property: ["no-count-to-infinity:table"], topology: abilene, link-failures: 2, fail-only: cross, thorough: true}
      - {protocol: tre+, property: ["no-count-to-infinity:table"], bridges: 6, max-links: 5, link-failures: 1, thorough: true}
      - {protocol: tre+, property: ["no-count-to-infinity:table"], topology: "ring:6", link-failures: 1, thorough: true}

  - id: tre-reconfiguration
    source: letter II
    kind: implied
    claim: Stopping and clearing keeps TRE+ loop-free when the tree fails.
    reading: >-
      A bridge stops and clears on any BPDU that brings news, even one that leaves it where it is in the tree. It
      takes a frame only from a forwarding port or over a cross link, and never sends one back. Addresses have
      levels enough for any that the run hands out.
    recorded: refuted
    baseline: rstp
    why: >-
      A bridge resumes as soon as its root port forwards and brings an address. While RSTP counts to infinity,
      old agreements open a cycle of root ports, and all its bridges resume on it.
    checks:
      - {protocol: tre+, set: &guarded {reconfigure: any-news, ingress-check: "on", levels: 30}, property: [loop-free], bridges: 3..4, max-links: 3, link-failures: 1}
      - {protocol: tre+, set: *guarded, property: [loop-free], topology: "0-1,1-2,2-3,2-4,3-4", fail-link: ["0,1"]}
    repairs:
      - {set: {epochs: "on"}, recorded: holds, why: Epochs end the counting. Converged paths do not change.}

  - id: amstp-shortest
    source: draft 4.3.2
    kind: stated
    claim: Unicast follows shortest paths.
    reading: In converged states.
    recorded: holds
    checks:
      - {protocol: amstp, property: &shortest [shortest-paths, connectivity, converged-loop-free], bridges: 2..5}
      - {protocol: amstp, property: *shortest, bridges: 3..4, max-links: 4, costs: [1, 3]}
      - {protocol: amstp, property: *shortest, bridges: 6, thorough: true}
      - {protocol: amstp, property: *shortest, topology: abilene, thorough: true}

  - id: amstp-multicast
    source: draft 4.3.3 and 6.1
    kind: stated
    claim: Multicast follows paths of fewest hops.
    reading: >-
      In converged states, where all links cost the same. The draft builds its trees by cost, so with
      unequal costs the paths are held to least cost.
    recorded: holds
    checks:
      - {protocol: amstp, property: &hops ["fewest-hops:broadcasts"], bridges: 2..5}
      - {protocol: amstp, property: ["shortest-paths:broadcasts"], bridges: 3..4, max-links: 5, costs: [1, 3]}
      - {protocol: amstp, property: *hops, bridges: 6, max-links: 8, thorough: true}
      - {protocol: amstp, property: *hops, topology: abilene, thorough: true}

  - id: amstp-asymmetry
    source: draft 6.2
    kind: stated
    claim: It does no harm that two bridges' trees may join them by different paths.
    reading: In converged states every frame arrives, and every broadcast once, however ties are broken.
    recorded: holds
    checks:
      - {protocol: amstp, property: *shortest, bridges: 2..5}
      - {protocol: amstp, property: *shortest, bridges: 4, ids: all}
      - {protocol: amstp, property: *shortest, topology: "0-1,1-4,4-5,5-3,3-2,2-0"}
      - {protocol: amstp, property: *shortest, bridges: 5, ids: all, thorough: true}
      - {protocol: amstp, property: *shortest, bridges: 6, max-links: 8, thorough: true}
      - {protocol: amstp, property: *shortest, topology: abilene, thorough: true}

  - id: amstp-deadlock-free
    source: draft 4.3.2
    kind: question
    claim: AMSTP's paths cannot lock up under PAUSE.
    recorded: refuted
    why: Shortest paths prohibit no turn, so in a ring they can use every one. No repair keeps them all shortest.
    checks:
      - {protocol: amstp, property: [deadlock-free], bridges: 3..5}

  - id: amstp-no-ttl
    source: draft 4.9
    kind: stated
    claim: With RSTP's handshake no TTL is needed, since frames do not loop.
    reading: Under the failure of a link or a bridge. A bridge that loses its path sends no withdrawal, since the draft has none.
    recorded: refuted
    baseline: rstp
    why: >-
      When a tree's root dies, its information circles on, and an old agreement opens a port for a new
      proposal. Frames for the dead bridge then circle too.
    checks:
      - {protocol: amstp, set: &draft {withdraw: "off"}, property: [loop-free], bridges: 3..4, max-links: 4, link-failures: 1}
      - {protocol: amstp, set: *draft, property: [loop-free], bridges: 3..4, max-links: 4, bridge-failures: 1}
      - {protocol: amstp, set: *draft, property: [loop-free], topology: "0-1,1-2,1-3,1-4,2-3,3-4", fail-bridge: ["0"]}
    repairs:
      - {set: {epochs: "on"}, recorded: holds}

  - id: amstp-no-counting
    source: draft 4.3.1
    kind: question
    claim: AMSTP's own trees do not count to infinity.
    recorded: refuted
    why: Every bridge roots a tree, so cutting off any bridge next to a cycle starts RSTP's counting in that tree.
    checks:
      - {protocol: amstp, property: [no-count-to-infinity], bridges: 3..4, max-links: 4, link-failures: 1}
    repairs:
      - {set: {epochs: "on"}, recorded: holds}

  - id: rstp-loop-free
    source: draft 4.1
    kind: implied
    claim: RSTP's handshake is loop-free on point-to-point links.
    reading: With the strict rule for keeping agreements.
    recorded: refuted
    why: >-
      When the root is cut off, its information circles the triangle, chased by news of the new root.
      Agreements carry no number, so one that was given to an earlier proposal opens a port for a later one.
    checks:
      - {protocol: rstp, property: [loop-free], bridges: 2..4, max-links: 5, link-failures: 1}
      - {protocol: rstp, property: [loop-free], bridges: 3..4, max-links: 5, link-failures: 2}
    repairs:
      - {set: {epochs: "on"}, recorded: refuted, why: "It survives one failure, but ports keep forwarding from one epoch into the next."}
      - {set: {epochs: eager}, recorded: holds, why: "Each epoch begins with all ports blocked. Converged paths do not change, but a failure interrupts the whole network."}

  - id: rstp-no-counting
    kind: question
    claim: The RSTP under all of these protocols does not count to infinity.
    recorded: refuted
    why: An alternate port still holds a way to the root that was cut off, and that information circles until it reaches max age.
    checks:
      - {protocol: rstp, property: [no-count-to-infinity], bridges: 2..4, max-links: 5, link-failures: 1}
    repairs:
      - {set: {epochs: "on"}, recorded: holds}
