# A ring of four. The owner blocks the link from west to north.
name: ring
bridges: [{name: north, set: {rpl: second}}, east, south, west]
links: [[north, east], [east, south], [south, west], [west, north]]
