# For `lbandit sweep`: the learners that are not told S, on Besson et al.'s two problems.
horizon: 5000
dimension: 3
seeds: 50
points: 1
adversary: {arms: axes, losses: bernoulli, theta: explicit}
learners:
  adswitch: adswitch
  adswitch dyadic: {kind: adswitch, intervals: dyadic}
  adswitch tuned: {kind: adswitch, intervals: dyadic}
  master: {kind: master, of: ucb}
  master tuned: {kind: master, of: kl_ucb}
  exp4: &exp4 {kind: exp4, of: [{kind: exp3s, switches: 0}, {kind: exp3s, switches: 7}]}
  exp4 with bonus: {<<: *exp4, bonus: true}
  uniform play: {kind: exp3s, exploration_rate: 0.999999}
tune:
  adswitch tuned: {c1: [0.01, 0.03, 0.1, 0.3, 1, 3]}
  master tuned: {first_block: [1, 64, 512, 4096], threshold: [1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 1]}
tuning_seeds: 1000-1019
sweep:
  adversary.theta.vectors:
    - [[0.9, 0.5, 0.3], [0.9, 0.2, 0.3], [0.1, 0.2, 0.3], [0.1, 0.7, 0.3], [0.1, 0.7, 0.5]]
    - [[0.9, 0.5, 0.4], [0.7, 0.4, 0.5], [0.5, 0.3, 0.6], [0.3, 0.2, 0.7], [0.1, 0.1, 0.8]]
