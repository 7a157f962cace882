# For `lbandit rates`: the practical constants, where they were not chosen.
seeds: 7
adversary: {losses: stochastic}
learners:
  proved: {kind: switch_adaptive, pool: pruned}
  practical: {kind: switch_adaptive, constants: practical}
sweep:
  horizon: [1e4, 1e5]
  dimension: [4, 32]
  adversary.comparator.switches: [0, 15, 255]
