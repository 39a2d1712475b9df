# Claims about figures, which are measured and not searched. docs/convergence.md explains the keys.
version: 1
claims:
  - id: amstp-two-seconds
    source: draft abstract and 10
    kind: stated
    claim: AMSTP probably converges in under two seconds.
    reading: >-
      The draft says "probably", "likely" and "typically", so this is the median failure. It has converged
      once frames flow again, although the tree of a bridge that has failed takes longer to die out.
      A bridge that loses its path says so at once, which is our addition.
    recorded: holds
    checks:
      - {protocol: amstp, topology: abilene, measure: {figure: cut-off, take: median, failure: link, at-most: 2}}
      - {protocol: amstp, topology: abilene, measure: {figure: cut-off, take: median, failure: bridge, at-most: 2}}
      - {protocol: amstp, topology: abilene, measure: {figure: converge, take: median, failure: link, at-most: 2}}
      - {protocol: amstp, topology: "mesh:4x4", measure: {figure: cut-off, take: median, failure: link, at-most: 2}, thorough: true}
      - {protocol: amstp, topology: "mesh:4x4", measure: {figure: cut-off, take: median, failure: bridge, at-most: 2}, thorough: true}
    readings:
      - set: {withdraw: "off"}
        recorded: refuted
        why: The draft describes no withdrawal. Without one, a lost path lasts until it ages out after three hello times.

  - id: amstp-always-two-seconds
    source: draft 10
    kind: question
    claim: After any one failure, every tree of AMSTP is final within two seconds.
    reading: The draft promises no worst case. The last change of any view counts, even if no frame depends on it.
    recorded: refuted
    baseline: rstp
    why: >-
      The information of a root that has failed circles, slowed by the hold count, until its hops run out or it
      ages out. Plain RSTP's does so when its one root fails. In AMSTP every bridge is a root.
    checks:
      - {protocol: amstp, topology: abilene, measure: {figure: converge, failure: link, at-most: 2}}
      - {protocol: amstp, topology: abilene, measure: {figure: converge, failure: bridge, at-most: 2}}

  - id: nrstp-bpdus
    source: draft 9 and journal 7
    kind: implied
    claim: NRSTP multiplies AMSTP's BPDUs by the number of bridges.
    reading: >-
      Periodic BPDUs. The threshold is ours: from N/2 to N times as many, since one tree's hellos go one
      way on a link, and AMSTP's go both ways.
    recorded: holds
    checks:
      - {protocol: nrstp, topology: "ring:4", measure: {figure: periodic, per: amstp, failure: link, phases: 1, at-least: 2, at-most: 4}}
      - {protocol: nrstp, topology: "ring:8", measure: {figure: periodic, per: amstp, failure: link, phases: 1, at-least: 4, at-most: 8}}
      - {protocol: nrstp, topology: "mesh:4x4", measure: {figure: periodic, per: amstp, failure: link, phases: 1, at-least: 8, at-most: 16}, thorough: true}

  - id: hurp-complexity
    source: journal 4.3
    kind: implied
    claim: HURP costs what a distance vector does, for N bridges of degree d.
    reading: >-
      The paper gives orders of computation, which no measurement can refute. The thresholds are ours. A bridge
      has at most d neighbours and 2N routes, for an old and a new address of each bridge. A hello time takes
      at most 2Nd messages, a BPDU and a vector on each port. Triggered updates are not counted.
    recorded: holds
    checks:
      - {protocol: hurp, topology: "regular:10,3", measure: {figure: neighbours, phases: 1, at-most: 3}}
      - {protocol: hurp, topology: "regular:10,3", measure: {figure: routes, phases: 1, at-most: 20}}
      - {protocol: hurp, topology: "regular:10,3", measure: {figure: periodic, phases: 1, at-most: 60}}
      - {protocol: hurp, topology: "regular:24,4", measure: {figure: neighbours, phases: 1, at-most: 4}, thorough: true}
      - {protocol: hurp, topology: "regular:24,4", measure: {figure: routes, phases: 1, at-most: 48}, thorough: true}
      - {protocol: hurp, topology: "regular:24,4", measure: {figure: periodic, phases: 1, at-most: 192}, thorough: true}

  - id: tre-complexity
    source: letter II
    kind: implied
    claim: A TRE+ bridge knows of the order of d² addresses, however large the network.
    reading: >-
      The threshold is ours: d² routes beside the d neighbours, at every moment. The letter's d is the mean
      degree, so every bridge here has that degree. A hub knows more.
    recorded: holds
    checks:
      - {protocol: tre+, topology: "regular:16,3", measure: {figure: routes, phases: 1, at-most: 9}}
      - {protocol: tre+, topology: "regular:32,4", measure: {figure: routes, phases: 1, at-most: 16}, thorough: true}

  - id: hurp-few-turns
    source: 2008 abstract and V.A.2
    kind: stated
    claim: HURP prohibits fewer than a fifth of the turns of a random network.
    reading: >-
      The mean over Waxman networks of 120 bridges and mean degree 4 to 8, with ids in BRITE's order of growth.
      Bridges at one depth are ordered by id, which gives the paper's figures.
      Networks of one fixed degree are left out: the paper's own Table V has up to 0.23 for those.
    recorded: holds
    checks:
      - {protocol: hurp, topology: "brite-waxman:120,4", measure: &fifth {figure: prohibited-turns, as-published: true, networks: 40, roots: 16, at-most: 0.2}}
      - {protocol: hurp, topology: "brite-waxman:120,6", measure: *fifth}
      - {protocol: hurp, topology: "brite-waxman:120,8", measure: *fifth}
      - {protocol: hurp, topology: "brite-waxman:120,8", measure: {figure: prohibited-turns, as-published: true, networks: 40, at-most: 0.2}, thorough: true}

  - id: hurp-few-turns-by-address
    source: 2008 V.A.2
    kind: question
    claim: HURP prohibits fewer than a fifth of the turns when it orders bridges by address, as the journal describes.
    reading: The same networks, with HURP's own rules for ties, which are those that the other claims search.
    recorded: refuted
    why: In a grown network the lowest ids are the hubs', so an order by id puts the hubs on top. An order by address does so less.
    checks:
      - {protocol: hurp, topology: "brite-waxman:120,8", measure: {figure: prohibited-turns, networks: 40, roots: 16, at-most: 0.2}}

  - id: hurp-short-paths
    source: journal 6.4.1
    kind: stated
    claim: HURP's paths are within 3% of the shortest.
    reading: The mean over Waxman networks of 120 bridges and mean degree 4 to 10, measured as the published tables are.
    recorded: holds
    checks:
      - {protocol: hurp, topology: "brite-waxman:120,4", measure: &near {figure: path-length, per: shortest, as-published: true, networks: 40, roots: 16, at-most: 1.03}}
      - {protocol: hurp, topology: "brite-waxman:120,6", measure: *near}
      - {protocol: hurp, topology: "brite-waxman:120,8", measure: *near}
      - {protocol: hurp, topology: "brite-waxman:120,10", measure: *near, thorough: true}
      - {protocol: hurp, topology: "brite-waxman:120,4", measure: {figure: path-length, per: shortest, as-published: true, networks: 40, at-most: 1.03}, thorough: true}

  - id: hurp-beats-updown
    source: journal abstract and 8
    kind: stated
    claim: HURP consistently does better than Up/Down.
    reading: >-
      In the mean, by each of the paper's three figures, on each of its three kinds of random network. Both order
      bridges at one depth by id. Ordered by address, HURP prohibits more turns than Up/Down on BRITE's Waxman networks.
    recorded: holds
    checks:
      - {protocol: hurp, topology: "brite-waxman:120,4", measure: &turns {figure: prohibited-turns, per: updown, as-published: true, networks: 40, roots: 16, at-most: 1}}
      - {protocol: hurp, topology: "brite-waxman:120,4", measure: &paths {figure: path-length, per: updown, as-published: true, networks: 40, roots: 16, at-most: 1}}
      - {protocol: hurp, topology: "brite-waxman:120,4", measure: &load {figure: throughput, per: updown, as-published: true, networks: 40, roots: 16, at-least: 1}}
      - {protocol: hurp, topology: "brite-ba:64,4", measure: *turns}
      - {protocol: hurp, topology: "brite-ba:64,4", measure: *paths}
      - {protocol: hurp, topology: "brite-ba:64,4", measure: *load}
      - {protocol: hurp, topology: "regular:64,4", measure: *turns}
      - {protocol: hurp, topology: "regular:64,4", measure: *paths}
      - {protocol: hurp, topology: "regular:64,4", measure: *load}

  - id: hurp-any-root
    source: journal 6.2.4 and 8
    kind: implied
    claim: On Waxman networks and those of fixed degree, HURP's prohibited turns and path length barely depend on the root.
    reading: >-
      The paper gives no number, so the threshold is ours: in the mean network, no root moves a figure
      by more than a quarter of its mean over the roots. The paper says the same of scale-free networks. There the
      turns move by about a quarter, too near our threshold to settle, so this verdict does not cover them.
    recorded: holds
    checks:
      - {protocol: hurp, topology: "brite-waxman:120,4", measure: &rootTurns {figure: prohibited-turns, take: spread, as-published: true, networks: 40, at-most: 0.25}}
      - {protocol: hurp, topology: "brite-waxman:120,4", measure: &rootPaths {figure: path-length, take: spread, as-published: true, networks: 40, at-most: 0.25}}
      - {protocol: hurp, topology: "regular:64,4", measure: *rootTurns}
      - {protocol: hurp, topology: "regular:64,4", measure: *rootPaths}

  - id: hurp-any-root-throughput
    source: journal 8
    kind: question
    claim: HURP's throughput barely depends on the root.
    reading: >-
      The paper's conclusion speaks of performance, but it shows the range over roots only for turns.
      The threshold is ours, and the same as for those.
    recorded: refuted
    why: One link decides the throughput, so it moves more than the means do. It misses our threshold only narrowly.
    checks:
      - {protocol: hurp, topology: "brite-waxman:120,4", measure: &rootLoad {figure: throughput, take: spread, as-published: true, networks: 40, at-most: 0.25}}
      - {protocol: hurp, topology: "regular:64,4", measure: *rootLoad}

  - id: tre-plus-gain
    source: letter I and III
    kind: stated
    claim: TRE+ has at least 1.6 times TRE's throughput on scale-free networks, and twice on Waxman's.
    reading: >-
      The mean over BRITE's networks and their roots of at least mean degree. Section I's "more than 200%" is
      read as section III's 2.0 times. TRE takes shortcuts only onto the destination's branch, as the letter says.
    recorded: holds
    checks:
      - {protocol: tre+, topology: "brite-ba:64,4", measure: &scaleFree {figure: throughput, per: tre, as-published: true, networks: 40, roots: 16, well-connected: true, at-least: 1.6}}
      - {protocol: tre+, topology: "brite-ba:64,8", measure: *scaleFree}
      - {protocol: tre+, topology: "brite-waxman:64,4", measure: &waxman {figure: throughput, per: tre, as-published: true, networks: 40, roots: 16, well-connected: true, at-least: 2}}
      - {protocol: tre+, topology: "brite-waxman:64,8", measure: *waxman}
      - {protocol: tre+, topology: "brite-ba:256,4", measure: *scaleFree, thorough: true}
      - {protocol: tre+, topology: "brite-ba:256,8", measure: *scaleFree, thorough: true}
      - {protocol: tre+, topology: "brite-waxman:256,4", measure: *waxman, thorough: true}
      - {protocol: tre+, topology: "brite-waxman:256,8", measure: *waxman, thorough: true}
    readings:
      - set: {reach: any}
        recorded: refuted
        why: >-
          A TRE that takes any neighbour's shortcut is stronger, and is closer to the letter's tables. The gain
          then falls just short, at 1.9, on the smallest Waxman networks.
