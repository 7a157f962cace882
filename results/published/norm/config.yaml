name: norm
seeds: 11
horizon: 100000
dimension: 4
loss_bound: 1.0
points: 200
adversary:
  comparator:
    kind: switching
    switches: 7
  losses:
    kind: stochastic
    gap: 0.3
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
  adversary.comparator.norm:
  - 0
  - 0.01
  - 1
  - 100
  - 10000
