# Three abrupt changes, under noisy feedback.
# After Russac, Vernade and Cappe 2019. There the learner chooses among 50 arms; here it chooses
# from the whole ball, so the regrets are not those of their figures.
horizon: 6000
dimension: 2
seeds: 20

adversary:
  comparator:
    kind: explicit
    vectors: [[1, 0], [-1, 0], [0, 1], [0, -1]]
    starts: [1, 1002, 2002, 3002]
  losses: {kind: stochastic, gap: 1}    # the loss is minus the comparator
  noise: 1

x-optimistic: &optimistic {kind: lin_ucb, regularization: 0.1, delta: 0.01}
learners:
  lin_ucb: *optimistic
  discounted: {<<: *optimistic, discount: 0.994}
  sliding_window: {<<: *optimistic, window: 170}
  restarted: {<<: *optimistic, restart: 500}
  # It keeps room under the cap to explore, so it cannot match a comparator of length 1.
  path_adaptive: {kind: path_adaptive, noisy: true, max_norm: 1}
