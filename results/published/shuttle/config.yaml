name: shuttle
seeds: 21
horizon: 49097
dimension: 9
loss_bound: 26739.75738483803
points: 200
adversary:
  losses:
    kind: replay
    path: ../data/shuttle.csv.gz
    values: labelled
    label: anomaly
    missing: error
    skip_rows: 0
  comparator:
    kind: best
    norm: 1.0
    switches: 0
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
  switch_adaptive:
    kind: switch_adaptive
    clock: own
    pool: pruned
    grid: feasible
    scale:
      kind: mirror_descent
  practical:
    kind: switch_adaptive
    clock: own
    pool: pruned
    grid: coarse
    scale:
      kind: mixture_betting
    constants: practical
  pablo:
    kind: pablo
  static:
    kind: scale_direction
    scale:
      kind: coin_betting
      caution: 1.0
    direction:
      kind: barrier_descent
      radius: 1.0
  corral:
    kind: corral
    radius: 1.0
    switches: 0
    pool: pruned
  bandit_gradient:
    kind: bandit_gradient
    radius: 1.0
  exp3s:
    kind: exp3s
    radius: 1.0
    switches: 0
  bandit_over_bandit:
    kind: bandit_over_bandit
    of:
    - kind: corral
      radius: 1.0
      switches: 0
      pool: pruned
    - kind: corral
      radius: 1.0
      switches: 1
      pool: pruned
    block: 2000
  log_barrier_corral:
    kind: log_barrier_corral
    of:
    - kind: corral
      radius: 1.0
      switches: 0
      pool: pruned
    - kind: corral
      radius: 1.0
      switches: 7
      pool: pruned
    - kind: corral
      radius: 1.0
      switches: 63
      pool: pruned
  zero:
    kind: zero
base_dir: ../../../configs
