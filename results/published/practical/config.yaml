name: practical
seeds: 21
horizon: 100000
dimension: 4
x-part:
  kind: scale_direction
  scale: mixture_betting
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
  practical, with the paper's grid:
    kind: switch_adaptive
    clock: own
    pool: pruned
    grid: full
    scale:
      kind: mixture_betting
    constants: practical
  practical, with the paper's scale learner:
    kind: switch_adaptive
    clock: own
    pool: pruned
    grid: coarse
    scale:
      kind: mirror_descent
    constants: practical
  practical, with both:
    kind: switch_adaptive
    clock: own
    pool: pruned
    grid: full
    scale:
      kind: mirror_descent
    constants: practical
  told S = 0:
    kind: scale_direction
    scale:
      kind: mixture_betting
    direction:
      kind: corral
      radius: 1.0
      switches: 0
      pool: pruned
      constants: practical
  told S = 127:
    kind: scale_direction
    scale:
      kind: mixture_betting
    direction:
      kind: corral
      radius: 1.0
      switches: 127
      pool: pruned
      constants: practical
sweep:
  adversary.comparator.switches:
  - 0
  - 15
  - 255
  - 4095
