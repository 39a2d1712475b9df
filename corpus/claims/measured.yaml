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
