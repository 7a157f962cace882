name: quantiles
seeds: 100
horizon: 20000
points: 1
hindsight:
- 0
- 7
- 63
loss_bound: 1.0
adversary:
  comparator:
    kind: switching
    switches: 7
  losses: contrarian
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
  adversary.losses.kind:
  - contrarian
  - trap
  dimension:
  - 1
  - 4
  - 16
  - 64
  - 256
  adversary.losses.gap:
  - 0
  - 0.03
  - 0.1
  - 0.3
