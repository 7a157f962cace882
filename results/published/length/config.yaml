name: length
seeds: 11
horizon: 100000
dimension: 4
points: 1
loss_bound: 1.0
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
    gap: 0.2
learners:
  track_and_hedge:
    kind: track_and_hedge
    probe_rate: 0.005
  track_and_bet:
    kind: track_and_bet
    probe_rate: 0.005
  fixed, radius 1:
    kind: lin_ucb
    radius: 1.0
    window: 2000
    regularization: 0.01
    delta: 0.01
    width: 0.03
  fixed, radius 1000:
    kind: lin_ucb
    radius: 1000.0
    window: 2000
    regularization: 0.01
    delta: 0.01
    width: 0.03
sweep:
  counted_norm:
  - 0.001
  - 1
  - 1000
  - 1000000
