# How worst-case regret grows with the number of switches.
# For `lbandit rates`, which searches the gap for each learner's worst median regret.
horizon: 1e4
dimension: 4
seeds: 11

adversary:
  comparator: {kind: switching}
  losses: {kind: stochastic}

learners:
  ours: track_and_hedge
  paper: {kind: switch_adaptive, constants: practical}

sweep:                       # dotted key: values; all combinations
  horizon: [1e4, 3e4, 1e5]
  adversary.comparator.switches: [0, 7]
