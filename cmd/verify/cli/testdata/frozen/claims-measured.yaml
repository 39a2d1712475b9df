version: 1
claims:
  - id: short
    kind: question
    recorded: holds
    checks:
      - {protocol: hurp, topology: "ba:12,4", measure: {figure: path-length, per: shortest, networks: 3, roots: 4, well-connected: true, at-most: 1.1}}
      - {protocol: hurp, topology: "ring:5", measure: {figure: throughput, take: spread, at-most: 0.5}}
  - id: quick
    kind: question
    baseline: rstp
    checks:
      - {protocol: cstp, topology: "ring:5", measure: {figure: cut-off, failure: link, detection: 1s, phases: 1, at-most: 1}}
    readings:
      - {set: {max-age: 3}}
