links: [[hall, lab], [lab, store], [store, hall]]
