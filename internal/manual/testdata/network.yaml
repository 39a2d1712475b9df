links: [[a, b], [b, c], [b, d], [c, d]]
