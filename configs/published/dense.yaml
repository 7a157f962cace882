# For `lbandit sweep`: a dense signal in high dimension, in a short game.
horizon: 1e4
dimension: 128
seeds: 11
points: 1
counted_norm: 1
adversary:
  losses: {kind: stochastic, gap: 0.1}
learners:
  track_and_hedge: track_and_hedge
  track_and_bet: track_and_bet
  lin_ucb, best setting: {kind: lin_ucb, window: 2000, width: 0.03, regularization: 0.01}
  lin_ts: lin_ts
tune:
  lin_ts: {width: [0.0003, 0.001, 0.003, 0.01, 0.03]}
tuning_seeds: 1000-1002
sweep:
  adversary.losses.gap: [0.05, 0.1]
