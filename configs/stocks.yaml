# Real data: 20 stocks' prices as linear losses. It needs `make data`.
# Daily prices of 20 S&P 500 stocks, 1990 to 2022, as distributed with skfolio.
# `make data` fetches the file. Expect no edge: the point is how little an unbounded learner loses.
seeds: 21

adversary:
  losses: {kind: replay, path: ../data/sp500_dataset.csv.gz, values: prices}
  comparator: {kind: best, switches: 0}   # the best fixed unit vector in hindsight

learners:
  track_and_hedge: track_and_hedge
  track_and_bet: track_and_bet
  probe_and_bet: probe_and_bet
  path_adaptive: path_adaptive
  switch_adaptive: {kind: switch_adaptive, pool: pruned}
  practical: {kind: switch_adaptive, constants: practical}
  pablo: pablo
  static: {kind: scale_direction, scale: coin_betting, direction: barrier_descent}
  corral: {kind: corral, pool: pruned}
  bandit_gradient: bandit_gradient
  exp3s: exp3s
  bandit_over_bandit:        # its parts play one block at a time, so their guesses are small
    kind: bandit_over_bandit
    block: 2000
    of:
      - {kind: corral, pool: pruned, switches: 0}
      - {kind: corral, pool: pruned, switches: 1}
  log_barrier_corral:
    kind: log_barrier_corral
    of:
      - {kind: corral, pool: pruned, switches: 0}
      - {kind: corral, pool: pruned, switches: 7}
      - {kind: corral, pool: pruned, switches: 63}
  zero: zero
