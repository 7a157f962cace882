# Why regret can be negative: the same learner under three caps.
# An unconstrained learner may play longer actions than the comparator, whose length is 1 here.
# It then wins more than the comparator does, and its regret is negative.
horizon: 1e5
dimension: 4
seeds: 10

adversary:
  comparator: {kind: switching, switches: 7, norm: 1}
  losses: {kind: stochastic, gap: 0.3}

learners:                    # Without max_norm, winnings compound up to a length of 1e12.
  up to length 1: {kind: track_and_hedge, max_norm: 1}
  up to length 2: {kind: track_and_hedge, max_norm: 2}
  up to length 3: {kind: track_and_hedge, max_norm: 3}
  never playing: zero
