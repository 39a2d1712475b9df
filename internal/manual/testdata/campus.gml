graph [
  node [ id 0 label "core" ]
  node [ id 1 label "east" ]
  edge [ source 0 target 1 ]
]
