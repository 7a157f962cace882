name: dense
seeds: 11
horizon: 10000
dimension: 128
points: 1
counted_norm: 1
tune:
  lin_ts:
    width:
    - 0.0003
    - 0.001
    - 0.003
    - 0.01
    - 0.03
tuning_seeds: 1000-1002
loss_bound: 1.0
adversary:
  losses:
    kind: stochastic
    gap: 0.1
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
  lin_ucb, best setting:
    kind: lin_ucb
    radius: 1.0
    window: 2000
    regularization: 0.01
    delta: 0.01
    width: 0.03
  lin_ts:
    kind: lin_ts
    radius: 1.0
    regularization: 1.0
    delta: 0.01
    width: 1.0
sweep:
  adversary.losses.gap:
  - 0.05
  - 0.1
