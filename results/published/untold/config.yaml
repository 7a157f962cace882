name: untold
seeds: 50
horizon: 5000
dimension: 3
points: 1
tune:
  adswitch tuned:
    c1:
    - 0.01
    - 0.03
    - 0.1
    - 0.3
    - 1
    - 3
  master tuned:
    first_block:
    - 1
    - 64
    - 512
    - 4096
    threshold:
    - 1.0e-05
    - 3.0e-05
    - 0.0001
    - 0.0003
    - 0.001
    - 1
tuning_seeds: 1000-1019
loss_bound: 1.0
adversary:
  arms:
    kind: axes
  losses:
    kind: bernoulli
  theta: explicit
learners:
  adswitch:
    kind: adswitch
    intervals: all
    c1: 1.0
  adswitch dyadic:
    kind: adswitch
    intervals: dyadic
    c1: 1.0
  adswitch tuned:
    kind: adswitch
    intervals: dyadic
    c1: 1.0
  master:
    kind: master
    of:
      kind: ucb
      width: 1.0
    first_block: 1
    threshold: 1.0
  master tuned:
    kind: master
    of:
      kind: kl_ucb
      width: 1.0
    first_block: 1
    threshold: 1.0
  exp4:
    kind: exp4
    of:
    - kind: exp3s
      radius: 1.0
      switches: 0
    - kind: exp3s
      radius: 1.0
      switches: 7
    bonus: false
  exp4 with bonus:
    kind: exp4
    of:
    - kind: exp3s
      radius: 1.0
      switches: 0
    - kind: exp3s
      radius: 1.0
      switches: 7
    bonus: true
  uniform play:
    kind: exp3s
    radius: 1.0
    switches: 0
    exploration_rate: 0.999999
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
