# Claims about legacy islands, hosts and registrars.
version: 1
claims:
  - id: hurba-island
    source: journal 5.1
    kind: question
    claim: A chain of legacy bridges between two edge bridges stays loop-free and connected under any one failure.
    reading: Where a failure can leave two cores, the worse one falls back by our procedure.
    recorded: holds
    checks:
      - {protocol: hurba, property: [loop-free, connectivity], topology: island, link-failures: 1}
      - {protocol: hurba, property: [loop-free, connectivity], topology: island, bridge-failures: 1}
      - {protocol: hurba, property: [loop-free, connectivity], topology: island-pair, link-failures: 1}
      - {protocol: hurba, set: {fallback: group}, property: [loop-free, connectivity], topology: island-chain, link-failures: 1, hellos: 0}
      - {protocol: hurba, set: {fallback: group}, property: [loop-free, connectivity], topology: island-chain, bridge-failures: 1, hellos: 0}
      - {protocol: hurba, set: {fallback: group}, property: [loop-free, connectivity], topology: island, link-failures: 1, thorough: true}
      - {protocol: hurba, set: {fallback: group}, property: [loop-free, connectivity], topology: island, bridge-failures: 1, thorough: true}
      - {protocol: hurba, set: {fallback: group}, property: [loop-free, connectivity], topology: island-pair, link-failures: 1, thorough: true}
      - {protocol: hurba, set: {fallback: group}, property: [loop-free, connectivity], topology: island-chain, link-failures: 1, thorough: true}
      - {protocol: hurba, set: {fallback: group}, property: [loop-free, connectivity], topology: island-chain, bridge-failures: 1, thorough: true}

  - id: hurba-edge-failure
    source: journal 5.1
    kind: question
    claim: No island with two edge bridges loops when one of them fails.
    recorded: refuted
    baseline: rstp
    why: >-
      The edge bridge is its island's root. When it dies, RSTP counts on any cycle in the island, and an
      old agreement opens a port for a new proposal.
    checks:
      - {protocol: hurba, property: [loop-free], topology: island-ring, fail-bridge: [A]}
    repairs:
      - {set: {epochs: "on"}, recorded: holds}

  - id: hurba-island-restart
    source: journal 5.1
    kind: question
    claim: Two edge bridges never forward for one island at once, even when a legacy bridge restarts.
    reading: An edge bridge that loses the election blocks as an alternate port does, and answers proposals.
    recorded: refuted
    baseline: rstp
    why: >-
      The second edge bridge blocks and agrees, and then wins the island for a moment and forwards. Its old
      agreement arrives late and opens the legacy end of the link, so frames leave the core and enter it again.
    checks:
      - {protocol: hurba, property: [loop-free], topology: island, fail-bridge: [L1], repairs: 1}
    repairs:
      - {set: {agreement: numbered}, recorded: holds}

  - id: hurba-fallback
    source: journal 5.1
    kind: question
    claim: Edge bridges that have fallen back to standard operation rejoin the core without a loop.
    reading: A bridge with no capable neighbour starts RSTP afresh under its ordinary priority, and again when it has one.
    recorded: refuted
    baseline: rstp
    why: >-
      Both edge bridges start afresh on their island ports. Each takes an agreement that was sent before that
      for the answer to its proposal, so both forward.
    checks:
      - {protocol: hurba, property: [loop-free], topology: island-pair, link-failures: 1, repairs: 1}
    repairs:
      - {set: {agreement: numbered}, recorded: holds}

  - id: hurba-two-cores
    source: journal 3.2 and 5.1
    kind: question
    claim: When a core breaks into two that meet in an island, the network settles, connected and without a loop. So it does when the core is repaired.
    reading: The papers give no procedure. Edge bridges send beacons that name their core's root, and the core with the worse root falls back.
    recorded: holds
    checks:
      - {protocol: hurba, set: {fallback: group}, property: [connectivity, converged-loop-free, converges], topology: island-chain, fail-link: ["B,C"], thorough: true}
      - {protocol: hurba, set: {fallback: group}, property: [connectivity, converged-loop-free, converges], topology: island-chain, fail-link: ["B,C"], repairs: 1, hellos: 0}
      - {protocol: hurba, set: {fallback: group}, property: [connectivity, converged-loop-free, converges], topology: island-chain, fail-link: ["B,C"], losses: 1, hellos: 0, thorough: true}
      - {protocol: hurba, set: {fallback: group}, property: [connectivity, converged-loop-free, converges], topology: island-chain, link-failures: 2, hellos: 0, thorough: true}

  - id: hurba-moved-host
    source: journal 5.2
    kind: question
    claim: A host is found again after it moves.
    reading: Whether or not it sends anything from its new place. Locations age out.
    recorded: holds
    checks:
      - {protocol: hurba, property: [connectivity, converges], topology: roaming-host, fail-link: ["A,H"], repairs: 1}
      - {protocol: hurba, set: {moved-host: silent}, property: [connectivity, converges], topology: roaming-host, fail-link: ["A,H"], repairs: 1}
    readings:
      - {set: {ageing: "0"}, recorded: refuted, why: Without ageing a host that moves silently is sought at its old place for ever.}

  - id: abridges-island
    source: draft 4.5
    kind: question
    claim: A chain of legacy bridges between two edge bridges stays loop-free and connected under any one failure.
    reading: Where a failure can leave two cores, the worse one falls back by our procedure.
    recorded: holds
    checks:
      - {protocol: abridges, property: [loop-free, connectivity], topology: island, link-failures: 1}
      - {protocol: abridges, property: [loop-free, connectivity], topology: island, bridge-failures: 1}
      - {protocol: abridges, property: [loop-free, connectivity], topology: island-pair, link-failures: 1}
      - {protocol: abridges, set: {fallback: group}, property: [loop-free, connectivity], topology: island-chain, link-failures: 1}
      - {protocol: abridges, set: {fallback: group}, property: [loop-free, connectivity], topology: island-chain, bridge-failures: 1}
      - {protocol: abridges, set: {fallback: group}, property: [loop-free, connectivity], topology: island, link-failures: 1, thorough: true}
      - {protocol: abridges, set: {fallback: group}, property: [loop-free, connectivity], topology: island, bridge-failures: 1, thorough: true}
      - {protocol: abridges, set: {fallback: group}, property: [loop-free, connectivity], topology: island-pair, link-failures: 1, thorough: true}

  - id: abridges-edge-failure
    source: draft 4.5
    kind: question
    claim: No island with two edge bridges loops when one of them fails.
    recorded: refuted
    baseline: rstp
    why: >-
      The edge bridge is its island's root. When it dies, RSTP counts on any cycle in the island, and an
      old agreement opens a port for a new proposal.
    checks:
      - {protocol: abridges, property: [loop-free], topology: island-ring, fail-bridge: [A]}
    repairs:
      - {set: {epochs: "on"}, recorded: holds}

  - id: abridges-island-restart
    source: draft 4.5
    kind: question
    claim: Two edge bridges never forward for one island at once, even when a legacy bridge restarts.
    reading: An edge bridge that loses the election blocks as an alternate port does, and answers proposals.
    recorded: refuted
    baseline: rstp
    why: >-
      The second edge bridge blocks and agrees, and then wins the island for a moment and forwards. Its old
      agreement arrives late and opens the legacy end of the link, so frames leave the core and enter it again.
    checks:
      - {protocol: abridges, property: [loop-free], topology: island, fail-bridge: [L1], repairs: 1}
    repairs:
      - {set: {agreement: numbered}, recorded: holds}

  - id: abridges-fallback
    source: draft 4.5
    kind: question
    claim: Edge bridges that have fallen back to standard operation rejoin the core without a loop.
    reading: A bridge with no capable neighbour starts RSTP afresh under its ordinary priority, and again when it has one.
    recorded: refuted
    baseline: rstp
    why: >-
      Both edge bridges start afresh on their island ports. Each takes an agreement that was sent before that
      for the answer to its proposal, so both forward.
    checks:
      - {protocol: abridges, property: [loop-free], topology: island-pair, link-failures: 1, repairs: 1}
    repairs:
      - {set: {agreement: numbered}, recorded: holds}

  - id: abridges-two-cores
    source: draft 4.5
    kind: question
    claim: When a core breaks into two that meet in an island, the network settles, connected and without a loop. So it does when the core is repaired.
    reading: The papers give no procedure. Edge bridges send beacons that name their core's root, and the core with the worse root falls back.
    recorded: holds
    checks:
      - {protocol: abridges, set: {fallback: group}, property: [connectivity, converged-loop-free, converges], topology: island-chain, fail-link: ["B,C"], repairs: 1}
      - {protocol: abridges, set: {fallback: group}, property: [connectivity, converged-loop-free, converges], topology: island-chain, fail-link: ["B,C"], losses: 1, hellos: 0, thorough: true}
      - {protocol: abridges, set: {fallback: group}, property: [connectivity, converged-loop-free, converges], topology: island-chain, link-failures: 2, hellos: 0, thorough: true}

  - id: abridges-moved-host
    source: draft 4.6.1
    kind: implied
    claim: A host is found again after it moves.
    reading: Whether or not it sends anything from its new place. Locations age out.
    recorded: holds
    checks:
      - {protocol: abridges, property: [connectivity, converges], topology: roaming-host, fail-link: ["A,H"], repairs: 1}
      - {protocol: abridges, set: {moved-host: silent}, property: [connectivity, converges], topology: roaming-host, fail-link: ["A,H"], repairs: 1}
    readings:
      - {set: {ageing: "0"}, recorded: refuted, why: Without ageing a host that moves silently is sought at its old place for ever.}

  - id: abridges-handover
    source: draft 5
    kind: question
    claim: No registration is lost when a registrar comes into service and takes over a hash value.
    recorded: holds
    checks:
      - {protocol: abridges, property: [no-lost-registration], topology: two-registrars, fail-bridge: [R2], repairs: 1}
      - {protocol: abridges, property: [no-lost-registration], topology: two-registrars, fail-bridge: [R2], fail-link: ["A,H1"], repairs: 1, thorough: true}
      - {protocol: abridges, property: [no-lost-registration], topology: two-registrars, fail-bridge: [R2], repairs: 1, losses: 1, thorough: true}
      - {protocol: abridges, property: [no-lost-registration], topology: two-registrars, bridge-failures: 1, repairs: 1, thorough: true}

  - id: abridges-registrar-rejoin
    source: draft 5
    kind: question
    claim: No registration is lost when a registrar that was cut off comes back.
    reading: The draft does not cover this. The registrar has stayed in service, so it starts no handover.
    recorded: refuted
    why: It takes its hash value back at once, and does not ask the registrar that stood in for it.
    checks:
      - {protocol: abridges, property: [no-lost-registration], topology: two-registrars, link-failures: 1, repairs: 1}
    repairs:
      - {set: {rejoin: "on"}, recorded: holds}

  - id: abridges-stale-answer
    source: draft 4.6.1 and 4.6.2
    kind: question
    claim: A stale answer in an ingress's cache is put right, even if the host moves while the query is on its way.
    reading: Every ARP request is put to the registrar, and cached answers age out. A silent host replies to a request that reaches it.
    recorded: holds
    checks:
      - {protocol: abridges, set: {queries: sent}, property: [connectivity, converges], topology: query-race, fail-link: ["R1,H2"], hellos: 1}
      - {protocol: abridges, set: {queries: sent, moved-host: silent}, property: [connectivity, converges], topology: query-race, fail-link: ["R1,H2"], repairs: 1}
      - {protocol: abridges, set: {queries: sent}, property: [connectivity, converges], topology: query-race, fail-link: ["R1,H2"], repairs: 1, hellos: 2, thorough: true}
      - {protocol: abridges, set: {queries: sent}, property: [connectivity, converges], topology: query-race, fail-link: ["R1,H2"], fail-bridge: [R2], repairs: 1, thorough: true}
    readings:
      - {set: {ageing: "0"}, recorded: refuted, why: Without ageing an ingress that does not ask again keeps the old location for ever.}

  - id: abridges-query-handover
    source: draft 5
    kind: question
    claim: A query for a registered host is answered while a registrar comes into service and takes over the host's hash value.
    reading: The answer is due within the round. The host has been registered throughout that round.
    recorded: holds
    checks:
      - {protocol: abridges, set: {queries: sent}, property: [no-lost-query], topology: query-race, fail-bridge: [R2], repairs: 1, thorough: true}
      - {protocol: abridges, set: {queries: sent}, property: [no-lost-query], topology: query-race, fail-bridge: [R2], repairs: 1, hellos: 1}
      - {protocol: abridges, set: {queries: sent, moved-host: silent}, property: [no-lost-query], topology: query-race, fail-bridge: [R2], fail-link: ["R1,H2"], repairs: 1, thorough: true}
      - {protocol: abridges, set: {queries: sent}, property: [no-lost-query], topology: query-race, bridge-failures: 1, repairs: 1, thorough: true}
      - {protocol: abridges, set: {queries: sent, hash-bits: "2"}, property: [no-lost-query], topology: two-registrars, fail-bridge: [R2], repairs: 1, thorough: true}
