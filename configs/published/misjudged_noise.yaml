# For `lbandit sweep`: the game of noise.yaml, where track_and_hedge is told no noise, or one 3 times off.
horizon: 1e5
dimension: 4
seeds: 11
points: 1
adversary:
  comparator: {kind: switching, switches: 7}
  losses: {kind: stochastic, gap: 0.3}
learners:
  track_and_hedge: {kind: track_and_hedge, max_norm: 20}
sweep:
  adversary.noise: [1, 10]
  learners.track_and_hedge.noise: [0, 0.333, 1, 3, 3.33, 10, 30]
