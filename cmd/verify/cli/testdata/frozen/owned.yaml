bridges: [A, B, {name: "c=1:2", set: {sync: "off"}}, D]
links: [[A, B], [B, "c=1:2"], ["c=1:2", D], [D, A]]
