name: luo
seeds: 7
horizon: 100000
dimension: 4
tune:
  luo_tuned:
    scale.rate_factor:
    - 1
    - 16
    - 256
    - 1024
    - 4096
    direction.constants:
    - proved
    - practical
tuning_seeds: 1000-1002
loss_bound: 1.0
points: 200
adversary:
  comparator:
    kind: switching
    norm: 1.0
    switches: 7
    spacing: even
    burst_fraction: 0.1
    directions: sphere
  losses:
    kind: stochastic
    gap: 0.3
learners:
  luo:
    kind: scale_direction
    max_norm: 1000.0
    scale:
      kind: multiscale
      rate_factor: 1.0
    direction:
      kind: corral
      radius: 1.0
      switches: 7
      pool: pruned
  luo_tuned:
    kind: scale_direction
    max_norm: 1000.0
    scale:
      kind: multiscale
      rate_factor: 1.0
    direction:
      kind: corral
      radius: 1.0
      switches: 7
      pool: pruned
  proved:
    kind: switch_adaptive
    max_norm: 1000.0
    clock: own
    pool: pruned
    grid: feasible
    scale:
      kind: mirror_descent
  practical:
    kind: switch_adaptive
    max_norm: 1000.0
    clock: own
    pool: pruned
    grid: coarse
    scale:
      kind: mixture_betting
    constants: practical
