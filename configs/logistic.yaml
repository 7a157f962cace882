# A logistic bandit whose parameter turns (Wang, Zhao and Zhou, AISTATS 2023).
# For `lbandit sweep`. This is their Figure 2: theta makes
# one full turn, at two lengths. The first four learners have that paper's tuning, and a beta from its
# (11) and (12), taken half way through the rounds that they remember. The last two have our defaults.
horizon: 6000
dimension: 2
seeds: 20
points: 100

adversary:
  arms: {kind: random, count: 50}    # unit vectors, which stay the same
  losses: logistic                   # arm x pays 1 with probability 1 / (1 + exp(-<x, theta>))
  theta: {kind: drifting, start: [1, 0], path_length: 6.2832}

x-glm: &glm {kind: glm_ucb, regularization: 2, beta: 6.73}
learners:
  # P is the path's length, and c is the link's slope at theta's length.
  GLM-UCB: *glm
  restarted: {<<: *glm, restart: 34, beta: 5.2}                           # d^(1/4) sqrt(T / (1 + P))
  MASTER: {kind: master, of: *glm, first_block: 8192}
  discounted: {<<: *glm, discount: 0.98985, regularization: 51.7, beta: 7.6}   # 1 - sqrt(c P / (d T))
  discounted with our defaults: {kind: glm_ucb, discount: 0.98985}
  discounted TS: {kind: glm_ts, discount: 0.98985}

sweep:
  theta:
    length 1: {}
    length 5:
      adversary.theta: {kind: drifting, start: [5, 0], path_length: 31.416}
      learners.GLM-UCB.beta: 182
      learners.restarted: {<<: *glm, restart: 16, beta: 131}
      learners.MASTER.of.beta: 182
      learners.discounted: {<<: *glm, discount: 0.99583, regularization: 45252, beta: 646}
      learners.discounted with our defaults.discount: 0.99583
      learners.discounted TS.discount: 0.99583
