claims:
  - id: our-ring
    checks: [{protocol: rstp, property: [loop-free], topology: "ring:3", link-failures: 1}]
