# For `lbandit sweep`: which of the paper's guesses of S grows rich?
horizon: 1e5
dimension: 4
seeds: 11
record: true
adversary:
  losses: {kind: stochastic, gap: 0.3}
x-parts:
  part: &part {kind: scale_direction, scale: mirror_descent}
learners:
  paper:
    kind: uniform_sampling
    of:
      - {<<: *part, direction: {kind: corral, pool: pruned, switches: 0}}
      - {<<: *part, direction: {kind: corral, pool: pruned, switches: 15}}
      - {<<: *part, direction: {kind: corral, pool: pruned, switches: 255}}
      - {<<: *part, direction: {kind: corral, pool: pruned, switches: 4095}}
sweep:
  adversary.comparator.switches: [0, 15, 255]
