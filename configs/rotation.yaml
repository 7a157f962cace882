# A linear bandit that turns slowly, then rests (Russac, Vernade and Cappe, 2019).
horizon: 6000
dimension: 2
seeds: 200
points: 100

adversary:
  arms: {kind: random, count: 50, fresh: true, law: cube}    # 50 new arms in every round
  losses: linear             # arm x pays <x, theta>, plus the noise
  noise: 1
  theta: {kind: drifting, path_length: 1.5708, until: 3000, start: [1, 0]}

x-optimistic: &optimistic {kind: lin_ucb, regularization: 0.1, delta: 0.01}
learners:
  LinUCB: *optimistic
  # Its beta is fixed at sqrt(lambda) + sqrt(d ln((1 + window / lambda) / delta)).
  sliding window: {<<: *optimistic, window: 388, beta: 5.389}
  discounted: {<<: *optimistic, discount: 0.997423}
