# For `lbandit rates`: Luo et al.'s unconstrained learner, told the true S, beside the paper's.
horizon: 1e5
dimension: 4
seeds: 7
adversary:
  comparator: {kind: switching, switches: 7}
  losses: stochastic
learners:
  luo: &luo
    kind: scale_direction
    max_norm: 1000
    scale: multiscale
    direction: {kind: corral, switches: 7, pool: pruned}
  luo_tuned: *luo
  proved: {kind: switch_adaptive, pool: pruned, max_norm: 1000}
  practical: {kind: switch_adaptive, constants: practical, max_norm: 1000}
tune:
  luo_tuned: {scale.rate_factor: [1, 16, 256, 1024, 4096], direction.constants: [proved, practical]}
tuning_seeds: 1000-1002
