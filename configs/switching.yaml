# The best action changes seven times, and no learner is told when or how often.
# `lbandit list` names every kind, and `lbandit check` validates this file.
horizon: 1e5                 # T, the number of rounds
dimension: 4                 # d
seeds: 10                    # 0 to 9; or a list

adversary:
  comparator: {kind: switching, switches: 7, norm: 1}   # what regret is counted against
  losses: {kind: stochastic, gap: 0.3}                  # gap: the share of each loss that is signal

learners:                    # label: learner. max_norm bounds the length of every action.
  track_and_hedge (ours): {kind: track_and_hedge, max_norm: 1}
  Rumi et al. (our variant): {kind: switch_adaptive, constants: practical, max_norm: 1}
  # The best of 21 windows, discounts and widths for this game, on other seeds.
  LinUCB with a window: {kind: lin_ucb, window: 500, width: 0.03, regularization: 0.01}
  never playing: zero

# hindsight: true            # also count regret against the best sequence with 0, 1, 3... switches

# `lbandit sweep` plays every combination of these:
# sweep:
#   horizon: [1e4, 1e5]
#   adversary.comparator.switches: [0, 7, 63]
