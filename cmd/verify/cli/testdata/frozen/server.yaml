name: server
bridges: [a, b, {name: server, end_host: true}]
links: [[a, b], [a, server], [b, server]]
