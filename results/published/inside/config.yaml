name: inside
seeds: 11
horizon: 100000
dimension: 4
record: true
x-parts:
  part:
    kind: scale_direction
    scale: mirror_descent
loss_bound: 1.0
points: 200
adversary:
  losses:
    kind: stochastic
    gap: 0.3
learners:
  paper:
    kind: uniform_sampling
    of:
    - kind: scale_direction
      scale:
        kind: mirror_descent
      direction:
        kind: corral
        radius: 1.0
        switches: 0
        pool: pruned
    - kind: scale_direction
      scale:
        kind: mirror_descent
      direction:
        kind: corral
        radius: 1.0
        switches: 15
        pool: pruned
    - kind: scale_direction
      scale:
        kind: mirror_descent
      direction:
        kind: corral
        radius: 1.0
        switches: 255
        pool: pruned
    - kind: scale_direction
      scale:
        kind: mirror_descent
      direction:
        kind: corral
        radius: 1.0
        switches: 4095
        pool: pruned
    clock: own
sweep:
  adversary.comparator.switches:
  - 0
  - 15
  - 255
