name: besson_5000
seeds: 1000
horizon: 5000
dimension: 3
points: 1
loss_bound: 1.0
adversary:
  arms:
    kind: axes
  losses:
    kind: bernoulli
  theta: explicit
learners:
  oracle:
    kind: detect
    of:
      kind: kl_ucb
      width: 1.0
    test: oracle
    scope: global
  klUCB:
    kind: kl_ucb
    width: 1.0
  Exp3.S:
    kind: exp3s
    radius: 1.0
    switches: 3
  sliding window:
    kind: kl_ucb
    window: 207
    width: 1.0
  discounted:
    kind: kl_ucb
    discount: 0.992929
    width: 1.0
  M-klUCB:
    kind: detect
    of:
      kind: kl_ucb
      width: 1.0
    test: m_ucb
    scope: global
    switches: 4
    window: 200
  CUSUM-klUCB:
    kind: detect
    of:
      kind: kl_ucb
      width: 1.0
    test: cusum
    scope: local
    switches: 4
    window: 200
    margin: 0.1
  GLR global:
    kind: detect
    of:
      kind: kl_ucb
      width: 1.0
    test: glr
    scope: global
  GLR local:
    kind: detect
    of:
      kind: kl_ucb
      width: 1.0
    test: glr
    scope: local
sweep:
  adversary.theta.vectors:
  - - - 0.9
      - 0.5
      - 0.3
    - - 0.9
      - 0.2
      - 0.3
    - - 0.1
      - 0.2
      - 0.3
    - - 0.1
      - 0.7
      - 0.3
    - - 0.1
      - 0.7
      - 0.5
  - - - 0.9
      - 0.5
      - 0.4
    - - 0.7
      - 0.4
      - 0.5
    - - 0.5
      - 0.3
      - 0.6
    - - 0.3
      - 0.2
      - 0.7
    - - 0.1
      - 0.1
      - 0.8
