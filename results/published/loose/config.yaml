name: loose
seeds: 21
horizon: 100000
dimension: 4
loss_bound: 100.0
points: 200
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
    size: 0.01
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
  told_no_bound:
    kind: probe_and_bet
    max_norm: 20.0
    probe_rate: 0.3
    hide_loss_bound: true
  path_adaptive:
    kind: path_adaptive
    spread: 0.35
