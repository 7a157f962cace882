name: combiners
seeds: 11
horizon: 100000
dimension: 4
x-parts:
  scaled:
    kind: scale_direction
    scale: mirror_descent
  guesses:
  - kind: corral
    pool: pruned
    switches: 0
  - kind: corral
    pool: pruned
    switches: 7
  - kind: corral
    pool: pruned
    switches: 63
  - kind: corral
    pool: pruned
    switches: 511
tune:
  bandit_over_bandit:
    direction.block:
    - 800
    - 3000
    - 10000
    - 30000
    - 100000
  log_barrier_corral:
    direction.rate:
    - 0.002
    - 0.006
    - 0.02
    - 0.06
    - 0.2
tuning_seeds: 1000-1002
loss_bound: 1.0
points: 200
adversary:
  losses:
    kind: stochastic
    gap: 0.3
learners:
  uniform_sampling:
    kind: uniform_sampling
    of:
    - kind: scale_direction
      scale:
        kind: mirror_descent
      direction:
        kind: corral
        radius: 1.0
        switches: 0
        pool: pruned
    - kind: scale_direction
      scale:
        kind: mirror_descent
      direction:
        kind: corral
        radius: 1.0
        switches: 7
        pool: pruned
    - kind: scale_direction
      scale:
        kind: mirror_descent
      direction:
        kind: corral
        radius: 1.0
        switches: 63
        pool: pruned
    - kind: scale_direction
      scale:
        kind: mirror_descent
      direction:
        kind: corral
        radius: 1.0
        switches: 511
        pool: pruned
    clock: own
  bandit_over_bandit:
    kind: scale_direction
    scale:
      kind: mirror_descent
    direction:
      kind: bandit_over_bandit
      of:
      - kind: corral
        radius: 1.0
        switches: 0
        pool: pruned
      - kind: corral
        radius: 1.0
        switches: 1
        pool: pruned
      - kind: corral
        radius: 1.0
        switches: 3
        pool: pruned
      - kind: corral
        radius: 1.0
        switches: 7
        pool: pruned
  log_barrier_corral:
    kind: scale_direction
    scale:
      kind: mirror_descent
    direction:
      kind: log_barrier_corral
      of:
      - kind: corral
        radius: 1.0
        switches: 0
        pool: pruned
      - kind: corral
        radius: 1.0
        switches: 7
        pool: pruned
      - kind: corral
        radius: 1.0
        switches: 63
        pool: pruned
      - kind: corral
        radius: 1.0
        switches: 511
        pool: pruned
sweep:
  adversary.comparator.switches:
  - 0
  - 7
  - 63
