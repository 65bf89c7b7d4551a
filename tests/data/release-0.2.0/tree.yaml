- id: TREE
  fault_tree:
    top: both
    gates: {both: {and: [A, B]}}
    events: {A: {probability: 0.1}, B: {probability: 0.01}}
