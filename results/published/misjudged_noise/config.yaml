name: misjudged_noise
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
    gap: 0.3
learners:
  track_and_hedge:
    kind: track_and_hedge
    max_norm: 20
sweep:
  adversary.noise:
  - 1
  - 10
  learners.track_and_hedge.noise:
  - 0
  - 0.333
  - 1
  - 3
  - 3.33
  - 10
  - 30
