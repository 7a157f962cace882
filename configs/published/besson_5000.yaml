# For `lbandit sweep`: Problems 1 and 2 of Besson et al. (2022) at T = 5,000, with their tuning.
horizon: 5000
dimension: 3
seeds: 1000
points: 1
adversary: {arms: axes, losses: bernoulli, theta: explicit}
learners:
  oracle: {kind: detect, of: kl_ucb, test: oracle}
  klUCB: kl_ucb
  Exp3.S: {kind: exp3s, switches: 3}
  sliding window: {kind: kl_ucb, window: 207}
  discounted: {kind: kl_ucb, discount: 0.992929}
  M-klUCB: {kind: detect, of: kl_ucb, test: m_ucb, window: 200, switches: 4}
  CUSUM-klUCB: {kind: detect, of: kl_ucb, test: cusum, window: 200, margin: 0.1, switches: 4, scope: local}
  GLR global: {kind: detect, of: kl_ucb, test: glr}
  GLR local: {kind: detect, of: kl_ucb, test: glr, scope: local}
sweep:
  adversary.theta.vectors:
    - [[0.9, 0.5, 0.3], [0.9, 0.2, 0.3], [0.1, 0.2, 0.3], [0.1, 0.7, 0.3], [0.1, 0.7, 0.5]]
    - [[0.9, 0.5, 0.4], [0.7, 0.4, 0.5], [0.5, 0.3, 0.6], [0.3, 0.2, 0.7], [0.1, 0.1, 0.8]]
