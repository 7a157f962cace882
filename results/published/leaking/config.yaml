name: leaking
seeds: 3
horizon: 100000
dimension: 16
points: 1
loss_bound: 1.0
adversary:
  losses:
    kind: thermostat
    gap: 1.0
    memory: 1
    band: 10.0
    leak: 0.3
  comparator:
    kind: switching
    norm: 1.0
    switches: 0
    spacing: even
    burst_fraction: 0.1
    directions: sphere
learners:
  track_and_hedge, cap 1:
    kind: track_and_hedge
    max_norm: 1.0
    probe_rate: 0.005
  track_and_hedge, cap 2:
    kind: track_and_hedge
    max_norm: 2.0
    probe_rate: 0.005
  track_and_hedge, cap 4:
    kind: track_and_hedge
    max_norm: 4.0
    probe_rate: 0.005
  path_adaptive, cap 1:
    kind: path_adaptive
    max_norm: 1.0
    spread: 0.35
  path_adaptive, cap 4:
    kind: path_adaptive
    max_norm: 4.0
    spread: 0.35
  probe_and_bet, cap 1:
    kind: probe_and_bet
    max_norm: 1.0
    probe_rate: 0.3
  barrier_descent:
    kind: barrier_descent
    radius: 1.0
sweep:
  horizon:
  - 100000
  - 1000000
