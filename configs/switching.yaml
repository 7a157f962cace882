# A comparator that switches seven times, under noisy losses.
# `lbandit list` describes every kind and option, and `lbandit check` validates this file.
horizon: 1e5
dimension: 4
seeds: 10                    # 0 to 9; or a list

adversary:
  comparator: {kind: switching, switches: 7, norm: 1}
  losses: {kind: stochastic, gap: 0.6}   # gap: the share of each loss that is signal

learners:                    # label: stack
  # max_norm bounds the length of every action. Without it, winnings compound up to 1e12 a round.
  ours: {kind: path_adaptive, max_norm: 20}
  # Without `pool: pruned` this is the proved version, whose time is quadratic in the horizon.
  paper: {kind: switch_adaptive, pool: pruned, max_norm: 20}
  told_the_switches:
    kind: scale_direction
    max_norm: 20
    scale: mirror_descent
    direction: {kind: corral, switches: 7, pool: pruned}
  idle: zero                 # never plays

# hindsight: true            # also count regret against the best sequence with 0, 1, 3... switches

# `lbandit sweep` plays every combination of these:
# sweep:
#   horizon: [1e4, 1e5]
#   adversary.comparator.switches: [0, 7, 63]
