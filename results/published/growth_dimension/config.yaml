name: growth_dimension
seeds: 11
horizon: 1000000
loss_bound: 1.0
points: 200
adversary:
  losses:
    kind: stochastic
    gap: 0.3
  comparator:
    kind: switching
    norm: 1.0
    switches: 0
    spacing: even
    burst_fraction: 0.1
    directions: sphere
learners:
  track_and_hedge:
    kind: track_and_hedge
    probe_rate: 0.005
  track_and_bet:
    kind: track_and_bet
    probe_rate: 0.005
  probe_and_bet:
    kind: probe_and_bet
    probe_rate: 0.3
  path_adaptive:
    kind: path_adaptive
    spread: 0.35
  switch_adaptive:
    kind: switch_adaptive
    clock: own
    pool: pruned
    grid: feasible
    scale:
      kind: mirror_descent
  practical:
    kind: switch_adaptive
    clock: own
    pool: pruned
    grid: coarse
    scale:
      kind: mixture_betting
    constants: practical
sweep:
  dimension:
  - 2
  - 4
  - 16
  - 64
