# A linear bandit with three abrupt changes (Russac, Vernade and Cappe, NeurIPS 2019).
horizon: 6000
dimension: 2
seeds: 200
points: 100

adversary:
  arms: {kind: random, count: 50, fresh: true, law: cube}    # 50 new arms in every round
  losses: linear             # arm x pays <x, theta>, plus the noise
  noise: 1
  theta:
    kind: explicit
    vectors: [[1, 0], [-1, 0], [0, 1], [0, -1]]
    starts: [1, 1002, 2002, 3002]

x-optimistic: &optimistic {kind: lin_ucb, regularization: 0.1, delta: 0.01}
learners:
  LinUCB: *optimistic
  # Its beta is fixed at sqrt(lambda) + sqrt(d ln((1 + window / lambda) / delta)).
  sliding window: {<<: *optimistic, window: 170, beta: 5.224}
  discounted: {<<: *optimistic, discount: 0.994117}
  restarted: {kind: detect, of: *optimistic, test: oracle}
