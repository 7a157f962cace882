name: abrupt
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
    kind: explicit
    vectors:
    - - 1.0
      - 0.0
    - - -1.0
      - 0.0
    - - 0.0
      - 1.0
    - - 0.0
      - -1.0
    starts:
    - 1
    - 1002
    - 2002
    - 3002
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
    window: 170
    regularization: 0.1
    delta: 0.01
    width: 1.0
    beta: 5.224
  discounted:
    kind: lin_ucb
    radius: 1.0
    discount: 0.994117
    regularization: 0.1
    delta: 0.01
    width: 1.0
  restarted:
    kind: detect
    of:
      kind: lin_ucb
      radius: 1.0
      regularization: 0.1
      delta: 0.01
      width: 1.0
    test: oracle
    scope: global
