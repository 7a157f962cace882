# The published learners for games without arms, each with its own paper's tuning.
# docs/notes/departures.md says where one departs from its source. All actions stay within length 1.
horizon: 1e5
dimension: 4
seeds: 10

adversary:
  comparator: {kind: switching, switches: 7, norm: 0.25}
  losses: {kind: stochastic, gap: 0.3}

learners:
  track_and_hedge: {kind: track_and_hedge, max_norm: 1}
  bubeck_2012: barrier_descent
  van_der_hoeven_2020:       # comparator-adaptive, for a comparator that stays put
    kind: scale_direction
    max_norm: 1
    scale: {kind: coin_betting, rule: newton}
    direction: barrier_descent
  told_the_switches:         # one part of the paper's learner, with the right guess
    kind: scale_direction
    max_norm: 1
    scale: mirror_descent
    direction: {kind: corral, switches: 7, pool: pruned}
  pablo_2026: {kind: pablo, max_norm: 1}
  flaxman_2005: bandit_gradient
  auer_2002: {kind: exp3s, switches: 7}
  cheung_2019:
    kind: bandit_over_bandit
    of:                      # windows from 1 to the block of 796 rounds, in equal ratios
      - {kind: lin_ucb, window: 1}
      - {kind: lin_ucb, window: 2}
      - {kind: lin_ucb, window: 6}
      - {kind: lin_ucb, window: 17}
      - {kind: lin_ucb, window: 45}
      - {kind: lin_ucb, window: 118}
      - {kind: lin_ucb, window: 306}
      - {kind: lin_ucb, window: 796}
  agarwal_2017:
    kind: log_barrier_corral
    of:
      - {kind: corral, pool: pruned, switches: 0}
      - {kind: corral, pool: pruned, switches: 7}
      - {kind: corral, pool: pruned, switches: 63}
