# A slow quarter turn and then a rest, under noisy feedback.
# After Russac, Vernade and Cappe 2019. There the learner chooses among 50 arms; here it chooses
# from the whole ball, so the regrets are not those of their figures. The turn starts at a random angle.
horizon: 6000
dimension: 2
seeds: 20

adversary:
  comparator: {kind: drifting, path_length: 1.5708, until: 3000}
  losses: {kind: stochastic, gap: 1}    # the loss is minus the comparator
  noise: 1

x-optimistic: &optimistic {kind: lin_ucb, regularization: 0.1, delta: 0.01}
learners:
  lin_ucb: *optimistic
  discounted: {<<: *optimistic, discount: 0.9974}
  sliding_window: {<<: *optimistic, window: 388}
  restarted: {<<: *optimistic, restart: 500}
  # It keeps room under the cap to explore, so it cannot match a comparator of length 1.
  path_adaptive: {kind: path_adaptive, noisy: true, max_norm: 1}
