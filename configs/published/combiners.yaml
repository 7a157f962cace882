# Three ways to choose among four guesses of S. For `lbandit rates`.
horizon: 1e5
dimension: 4
seeds: 11
adversary: {losses: stochastic}
x-parts:
  scaled: &scaled {kind: scale_direction, scale: mirror_descent}
  guesses: &guesses
    - &a {kind: corral, pool: pruned, switches: 0}
    - &b {kind: corral, pool: pruned, switches: 7}
    - &c {kind: corral, pool: pruned, switches: 63}
    - &d {kind: corral, pool: pruned, switches: 511}
learners:
  uniform_sampling:
    kind: uniform_sampling
    of:
      - {<<: *scaled, direction: *a}
      - {<<: *scaled, direction: *b}
      - {<<: *scaled, direction: *c}
      - {<<: *scaled, direction: *d}
  # These two need bounded parts, so they choose the direction, under one scale learner.
  bandit_over_bandit:        # its parts play one block at a time, so their guesses are small
    <<: *scaled
    direction:
      kind: bandit_over_bandit
      of: [*a, {<<: *a, switches: 1}, {<<: *a, switches: 3}, *b]
  log_barrier_corral: {<<: *scaled, direction: {kind: log_barrier_corral, of: *guesses}}
tune:
  bandit_over_bandit: {direction.block: [800, 3000, 1e4, 3e4, 1e5]}
  log_barrier_corral: {direction.rate: [0.002, 0.006, 0.02, 0.06, 0.2]}
tuning_seeds: 1000-1002
sweep:
  adversary.comparator.switches: [0, 7, 63]
