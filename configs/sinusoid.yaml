# Two arms whose means swing along a sine.
# After Cheung, Simchi-Levi and Zhu (2019), from memory and so not to their numbers: two arms whose
# means are 0.5 +- 0.3 sin(5 B pi t / T), here with the variation budget B = 1.
horizon: 30000
dimension: 2
seeds: 20

adversary:
  arms: axes
  theta: {kind: sinusoid, centre: [0.5, 0.5], amplitude: [0.3, -0.3], periods: 2.5}   # 5 B / 2
  losses: linear
  noise: 0.1

learners:
  LinUCB: lin_ucb
  sliding window: {kind: lin_ucb, window: 1532}        # (d T / B)^(2/3)
  Exp3.S: {kind: exp3s, switches: 4}
  bandit over bandit:                                  # it is not told B
    kind: bandit_over_bandit
    of: [{kind: lin_ucb, window: 4}, {kind: lin_ucb, window: 32}, {kind: lin_ucb, window: 274}]
