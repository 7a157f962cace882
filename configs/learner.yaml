# Your own class, in my_learner.py, against a built-in learner.
# Edit it, and run this again.
# `lbandit score my_learner:MyLearner --compile` plays it on the whole suite.
horizon: 1e5
dimension: 4
seeds: 10
record: true                 # then: lbandit plot results/learner --y evidence

adversary:
  comparator: {kind: switching, switches: 7}
  losses: {kind: stochastic, gap: 0.3}

learners:
  mine:
    kind: python
    class: "my_learner:MyLearner"
    options: {exploration: 0.1}
    compile: true            # remove this line to run it as plain Python
  track_and_hedge: {kind: track_and_hedge, max_norm: 1}
  idle: zero
