links: [[core1, core2], [core1, east], [core2, east], [core1, west], [core2, west]]
