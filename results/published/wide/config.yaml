name: wide
seeds: 21
horizon: 100000
dimension: 32
loss_bound: 1.0
points: 200
adversary:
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
sweep:
  adversary.comparator.switches:
  - 0
  - 7
  - 63
