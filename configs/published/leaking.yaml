# For `lbandit sweep`: a thermostat that lets a learner keep some winnings, so that its bet stays at its cap.
horizon: 1e5
dimension: 16
seeds: 3
points: 1
adversary:
  losses: {kind: thermostat, band: 10, leak: 0.3}
learners:
  track_and_hedge, cap 1: {kind: track_and_hedge, max_norm: 1}
  track_and_hedge, cap 2: {kind: track_and_hedge, max_norm: 2}
  track_and_hedge, cap 4: {kind: track_and_hedge, max_norm: 4}
  path_adaptive, cap 1: {kind: path_adaptive, max_norm: 1}
  path_adaptive, cap 4: {kind: path_adaptive, max_norm: 4}
  probe_and_bet, cap 1: {kind: probe_and_bet, max_norm: 1}
  barrier_descent: barrier_descent
sweep:
  horizon: [1e5, 1e6]
