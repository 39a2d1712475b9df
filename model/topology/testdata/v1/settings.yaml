version: 1
name: "owned"
bridges:
  - {name: "A", id: 0, priority: 32768}
  - {name: "b:1=x", id: 1, priority: 32768, set: {"max-age": "7", "sync": "off"}}
links:
  - {a: "A", b: "b:1=x", a_port: 1, b_port: 1, cost: 1}
