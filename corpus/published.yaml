# Figures as printed, misprints included, in these publications:
#
# journal: G. Ibáñez et al., "HURP/HURBA: Zero-configuration hierarchical Up/Down routing and bridging
#          architecture for Ethernet backbones and campus networks", Computer Networks 54(1), 2010.
# 2008:    G. Ibáñez et al., "Hierarchical Up/Down Routing Architecture for Ethernet backbones and
#          campus networks", 2008.
# letter:  J. A. Carral et al., "TRE+: Extended Tree-Based Routing Ethernet", 2010.
#
# A column "a | b" has two readings of one printed column.
version: 1
tables:
  - id: journal-1
    source: journal, Table 1
    title: Prohibited turns, 120 bridges of one degree
    metric: prohibited_turns
    networks: 40
    note: The journal takes the TP and TBTP columns from other papers.
    columns: [updown, hurp, tbtp, tp, rstp]
    rows:
      - {network: "regular:120,4", values: [0.25, 0.23, 0.23, 0.21, 0.73]}
      - {network: "regular:120,6", values: [0.29, 0.27, 0.27, 0.23, 0.86]}
      - {network: "regular:120,8", values: [0.30, 0.28, 0.28, 0.25, 0.91]}
      - {network: "regular:120,10", values: [0.31, 0.30, 0.29, 0.26, 0.93]}

  - id: journal-2
    source: journal, Table 2
    title: Prohibited turns, every bridge of degree 4
    metric: prohibited_turns
    networks: 40
    columns: [updown, hurp, tp, rstp]
    rows:
      - {network: "regular:16,4", values: [0.27, 0.20, 0.23, 0.72]}
      - {network: "regular:32,4", values: [0.26, 0.21, 0.23, 0.73]}
      - {network: "regular:64,4", values: [0.25, 0.22, 0.22, 0.73]}
      - {network: "regular:128,4", values: [0.25, 0.23, 0.21, 0.73]}

  - id: journal-3
    source: journal, Table 3
    title: Throughput (%), Waxman networks
    metric: throughput
    networks: 40
    percent: true
    columns: [hurp, updown, rstp]
    rows:
      - {network: "brite-waxman:120,4", values: [81, 57, 12.9]}
      - {network: "brite-waxman:120,6", values: [86, 65, 7.4]}
      - {network: "brite-waxman:120,8", values: [88, 69, 5.6]}
      - {network: "brite-waxman:120,10", values: [96, 73, 4.9]}

  - id: journal-4
    source: journal, Table 4
    title: Throughput (%), every bridge of degree 4
    metric: throughput
    networks: 40
    percent: true
    columns: [hurp, updown, rstp]
    rows:
      - {network: "regular:16,4", values: [88, 66, 42]}
      - {network: "regular:32,4", values: [79, 55, 36]}
      - {network: "regular:64,4", values: [65, 41, 26]}
      - {network: "regular:128,4", values: [47, 25, 15]}

  - id: journal-5
    source: journal, Table 5
    title: Throughput (%), Barabási-Albert networks
    metric: throughput
    networks: 30
    percent: true
    columns: [hurp, updown, rstp]
    rows:
      - {network: "brite-ba:32,4", values: [97, 89, 29]}
      - {network: "brite-ba:32,6", values: [95, 91, 17]}
      - {network: "brite-ba:32,8", values: [94, 91, 12]}
      - {network: "brite-ba:64,4", values: [99, 88, 26]}
      - {network: "brite-ba:64,6", values: [97, 86, 14]}
      - {network: "brite-ba:64,8", values: [101, 90, 10]}
      - {network: "brite-ba:128,4", values: [102, 81, 21]}
      - {network: "brite-ba:128,6", values: [101, 83, 11]}
      - {network: "brite-ba:128,8", values: [109, 93, 9]}
      - {network: "brite-ba:256,4", values: [103, 80, 19]}
      - {network: "brite-ba:256,6", values: [104, 82, 10]}
      - {network: "brite-ba:256,8", values: [97, 81, 6]}

  - id: journal-6
    source: journal, Table 6
    title: Path length, Waxman networks
    metric: path_length
    networks: 40
    columns: [shortest, hurp, updown, rstp]
    rows:
      - {network: "brite-waxman:120,4", values: [3.47, 3.56, 3.76, 5.65]}
      - {network: "brite-waxman:120,6", values: [2.84, 2.87, 2.98, 4.84]}
      - {network: "brite-waxman:120,8", values: [2.53, 2.54, 2.62, 4.43]}
      - {network: "brite-waxman:120,10", values: [2.34, 2.35, 2.41, 4.19]}

  - id: journal-7
    source: journal, Table 7
    title: Path length, every bridge of degree 4
    metric: path_length
    networks: 40
    columns: [shortest, hurp, updown, rstp]
    rows:
      - {network: "regular:16,4", values: [2.16, 2.19, 2.41, 3.43]}
      - {network: "regular:32,4", values: [3.2, 3.34, 3.82, 5.15]}
      - {network: "regular:64,4", values: [4.30, 4.71, 5.52, 7.21]}
      - {network: "regular:128,4", values: [5.38, 6.2, 7.35, 9.38]}

  - id: journal-8
    source: journal, Table 8
    title: Path length, Barabási-Albert networks
    metric: path_length
    networks: 30
    columns: [shortest, hurp, updown, rstp]
    rows:
      - {network: "brite-ba:32,4", values: [2.43, 2.44, 2.48, 3.51]}
      - {network: "brite-ba:32,6", values: [2.07, 2.07, 2.09, 3.20]}
      - {network: "brite-ba:32,8", values: [1.88, 1.88, 1.90, 3.05]}
      - {network: "brite-ba:64,4", values: [2.78, 2.79, 2.85, 3.93]}
      - {network: "brite-ba:64,6", values: [2.40, 2.40, 2.44, 3.78]}
      - {network: "brite-ba:64,8", values: [2.17, 2.17, 2.19, 3.50]}
      - {network: "brite-ba:128,4", values: [3.16, 3.18, 3.27, 4.63]}
      - {network: "brite-ba:128,6", values: [2.70, 2.71, 2.76, 4.30]}
      - {network: "brite-ba:128,8", values: [2.43, 2.43, 2.45, 3.94]}

  - id: 2008-iv
    source: 2008 paper, Table IV and the text above it
    title: Prohibited turns, Waxman networks
    metric: prohibited_turns
    networks: 40
    columns: [updown, hurp, rstp]
    rows:
      - {network: "brite-waxman:120,4", values: [0.148, 0.139, ""]}
      - {network: "brite-waxman:120,6", values: [0.185, 0.178, ""]}
      - {network: "brite-waxman:120,8", values: [0.202, 0.193, 0.95]}

  - id: 2008-v
    source: 2008 paper, Table V
    title: Prohibited turns, every bridge of degree 4
    metric: prohibited_turns
    networks: 40
    columns: [updown, hurp]
    rows:
      - {network: "regular:16,4", values: [0.27, 0.20]}
      - {network: "regular:32,4", values: [0.26, 0.21]}
      - {network: "regular:64,4", values: [0.25, 0.22]}
      - {network: "regular:128,4", values: [0.25, 0.23]}

  - id: 2008-regular
    source: 2008 paper, section V.A.1
    title: Prohibited turns, meshes and hypercubes
    metric: prohibited_turns
    networks: 1
    note: The text gives 0.69 both as the 4x4 mesh's figure and as its maximum over roots. The ratio is printed as an improvement of 372%.
    columns: [updown, rstp, "rstp / updown"]
    rows:
      - {network: "mesh:4x4", values: [0.167, 0.69, ""]}
      - {network: "mesh:4x4", values: ["", 0.57, ""], statistic: min}
      - {network: "mesh:4x4", values: ["", 0.69, ""], statistic: max}
      - {network: "mesh:12x12", values: [0.167, 0.79, 4.72]}
      - {network: "hypercube:3", values: [0.25, "", ""]}
      - {network: "hypercube:4", values: [0.25, 0.77, ""]}
      - {network: "hypercube:5", values: [0.25, "", ""]}
      - {network: "hypercube:6", values: [0.25, "", ""]}
      - {network: "hypercube:7", values: [0.25, 0.91, ""]}

  - id: 2008-k
    source: 2008 paper, section V.B
    title: Throughput (%) with k=0.5, the best of the hypercubes
    metric: throughput
    networks: 10
    percent: true
    flows: 4
    note: Printed as up to 67% more than shortest paths. The paper does not say how often it drew its random flows; the 10 draws are ours.
    columns: ["hurp:k=0.5"]
    rows:
      - {network: "hypercube:3 hypercube:4 hypercube:5 hypercube:6 hypercube:7", values: [167]}

  - id: letter-1-length
    source: letter, Table 1
    title: Path length, Barabási-Albert networks
    metric: path_length
    networks: 40
    well-connected-roots: true
    columns: [rstp, "tre | tre:reach=any", tre+, shortest]
    rows:
      - {network: "brite-ba:64,4", values: [3.8, 3.1, 2.8, 2.8]}
      - {network: "brite-ba:128,4", values: [4.6, 3.5, 3.2, 3.1]}
      - {network: "brite-ba:256,4", values: [5.2, 4.2, 3.7, 3.5]}
      - {network: "brite-ba:64,6", values: [3.6, 2.8, 2.4, 2.4]}
      - {network: "brite-ba:128,6", values: [4.1, 3.2, 2.8, 2.7]}
      - {network: "brite-ba:256,6", values: [4.5, 3.5, 3.1, 3.0]}
      - {network: "brite-ba:64,8", values: [3.3, 2.5, 2.2, 2.2]}
      - {network: "brite-ba:128,8", values: [3.8, 2.9, 2.5, 2.4]}
      - {network: "brite-ba:256,8", values: [4.3, 3.3, 2.8, 2.7]}

  - id: letter-1-throughput
    source: letter, Table 1
    title: Throughput (%), Barabási-Albert networks
    metric: throughput
    networks: 40
    well-connected-roots: true
    percent: true
    note: 255.0 and 50.9 are misprints. The row of ratios repeats the second as 80.9.
    columns: [rstp, "tre | tre:reach=any", tre+]
    rows:
      - {network: "brite-ba:64,4", values: [255.0, 58.4, 91.9]}
      - {network: "brite-ba:128,4", values: [19.2, 46.9, 89.5]}
      - {network: "brite-ba:256,4", values: [15.4, 36.5, 75.5]}
      - {network: "brite-ba:64,6", values: [13.6, 41.0, 96.2]}
      - {network: "brite-ba:128,6", values: [10.1, 32.3, 84.6]}
      - {network: "brite-ba:256,6", values: [9.2, 29.8, 50.9]}
      - {network: "brite-ba:64,8", values: [10.2, 36.2, 97.2]}
      - {network: "brite-ba:128,8", values: [7.4, 28.7, 91.1]}
      - {network: "brite-ba:256,8", values: [5.6, 22.5, 82.7]}

  - id: letter-1-ratio
    source: letter, Table 1
    title: Throughput ratios, Barabási-Albert networks
    metric: throughput
    networks: 40
    well-connected-roots: true
    note: The first column is a misprint, which repeats TRE+'s throughput.
    columns: ["tre+ / rstp", "tre+ / tre | tre+ / tre:reach=any"]
    rows:
      - {network: "brite-ba:64,4", values: [91.9, 1.6]}
      - {network: "brite-ba:128,4", values: [89.5, 1.9]}
      - {network: "brite-ba:256,4", values: [75.5, 2.1]}
      - {network: "brite-ba:64,6", values: [96.2, 2.3]}
      - {network: "brite-ba:128,6", values: [84.6, 2.6]}
      - {network: "brite-ba:256,6", values: [80.9, 2.7]}
      - {network: "brite-ba:64,8", values: [97.2, 2.7]}
      - {network: "brite-ba:128,8", values: [91.1, 3.2]}
      - {network: "brite-ba:256,8", values: [82.7, 3.7]}

  - id: letter-2-length
    source: letter, Table 2
    title: Path length, Waxman networks
    metric: path_length
    networks: 40
    well-connected-roots: true
    columns: [rstp, "tre | tre:reach=any", tre+, shortest]
    rows:
      - {network: "brite-waxman:64,4", values: [4.4, 3.6, 3.2, 3.0]}
      - {network: "brite-waxman:128,4", values: [5.4, 4.4, 3.9, 3.5]}
      - {network: "brite-waxman:256,4", values: [6.3, 5.2, 4.6, 4.0]}
      - {network: "brite-waxman:64,6", values: [3.9, 3.0, 2.6, 2.5]}
      - {network: "brite-waxman:128,6", values: [4.6, 3.7, 3.1, 2.9]}
      - {network: "brite-waxman:256,6", values: [5.4, 4.4, 3.7, 3.3]}
      - {network: "brite-waxman:64,8", values: [3.6, 2.7, 2.3, 2.2]}
      - {network: "brite-waxman:128,8", values: [4.2, 3.3, 2.7, 2.6]}
      - {network: "brite-waxman:256,8", values: [4.9, 3.9, 3.2, 2.9]}

  - id: letter-2-throughput
    source: letter, Table 2
    title: Throughput (%), Waxman networks
    metric: throughput
    networks: 40
    well-connected-roots: true
    percent: true
    columns: [rstp, "tre | tre:reach=any", tre+]
    rows:
      - {network: "brite-waxman:64,4", values: [18.6, 38.4, 76.2]}
      - {network: "brite-waxman:128,4", values: [13.2, 27.1, 60.8]}
      - {network: "brite-waxman:256,4", values: [9.0, 21.4, 43.8]}
      - {network: "brite-waxman:64,6", values: [12.2, 31.4, 86.0]}
      - {network: "brite-waxman:128,6", values: [8.1, 20.8, 65.5]}
      - {network: "brite-waxman:256,6", values: [5.1, 12.2, 44.8]}
      - {network: "brite-waxman:64,8", values: [10.0, 27.1, 92.0]}
      - {network: "brite-waxman:128,8", values: [6.3, 18.1, 70.0]}
      - {network: "brite-waxman:256,8", values: [4.4, 11.6, 55.9]}

  - id: letter-2-ratio
    source: letter, Table 2
    title: Throughput ratios, Waxman networks
    metric: throughput
    networks: 40
    well-connected-roots: true
    columns: ["tre+ / rstp", "tre+ / tre | tre+ / tre:reach=any"]
    rows:
      - {network: "brite-waxman:64,4", values: [4.1, 2.0]}
      - {network: "brite-waxman:128,4", values: [4.6, 2.2]}
      - {network: "brite-waxman:256,4", values: [4.9, 2.1]}
      - {network: "brite-waxman:64,6", values: [7.0, 2.7]}
      - {network: "brite-waxman:128,6", values: [8.1, 3.1]}
      - {network: "brite-waxman:256,6", values: [8.7, 3.7]}
      - {network: "brite-waxman:64,8", values: [9.2, 3.4]}
      - {network: "brite-waxman:128,8", values: [11.1, 3.9]}
      - {network: "brite-waxman:256,8", values: [12.8, 4.8]}
