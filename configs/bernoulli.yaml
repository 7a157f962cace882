# Three Bernoulli arms whose means change four times (Besson et al., JMLR 2022).
# This is their problem 1. Each learner has the tuning of their Section 6.1, for T = 5,000 and S = 4.
horizon: 5000
dimension: 3
seeds: 100
points: 100

adversary:
  arms: axes                 # the unit vectors: a multi-armed bandit
  losses: bernoulli          # arm i pays 1 with probability theta[i]
  theta:                     # the means, in five equal segments
    kind: explicit
    vectors: [[0.9, 0.5, 0.3], [0.9, 0.2, 0.3], [0.1, 0.2, 0.3], [0.1, 0.7, 0.3], [0.1, 0.7, 0.5]]

learners:
  klUCB: kl_ucb
  Exp3.S: {kind: exp3s, switches: 3}                   # it is tuned for 1 + switches = S
  sliding window: {kind: kl_ucb, window: 207}          # 2 sqrt(T ln T / S)
  discounted: {kind: kl_ucb, discount: 0.992929}       # 1 - sqrt(S / T) / 4
  M-klUCB: {kind: detect, of: kl_ucb, test: m_ucb, window: 200, switches: 4}
  CUSUM-klUCB: {kind: detect, of: kl_ucb, test: cusum, window: 200, margin: 0.1, switches: 4, scope: local}
  GLR-klUCB: {kind: detect, of: kl_ucb, test: glr}     # it is not told S
  oracle: {kind: detect, of: kl_ucb, test: oracle}
