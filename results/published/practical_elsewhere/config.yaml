name: practical_elsewhere
seeds: 7
loss_bound: 1.0
points: 200
adversary:
  losses:
    kind: stochastic
    gap: 0.3
learners:
  proved:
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
sweep:
  horizon:
  - 10000
  - 100000
  dimension:
  - 4
  - 32
  adversary.comparator.switches:
  - 0
  - 15
  - 255
