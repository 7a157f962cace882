name: rotation
seeds: 200
horizon: 6000
dimension: 2
points: 100
x-optimistic:
  kind: lin_ucb
  regularization: 0.1
  delta: 0.01
loss_bound: 1.0
adversary:
  arms:
    kind: random
    count: 50
    fresh: true
    law: cube
  losses:
    kind: linear
  noise: 1
  theta:
    kind: drifting
    norm: 1.0
    path_length: 1.5708
    until: 3000
    start:
    - 1.0
    - 0.0
learners:
  LinUCB:
    kind: lin_ucb
    radius: 1.0
    regularization: 0.1
    delta: 0.01
    width: 1.0
  sliding window:
    kind: lin_ucb
    radius: 1.0
    window: 388
    regularization: 0.1
    delta: 0.01
    width: 1.0
    beta: 5.389
  discounted:
    kind: lin_ucb
    radius: 1.0
    discount: 0.997423
    regularization: 0.1
    delta: 0.01
    width: 1.0
