# The built-in learners beside which `lbandit score` sets yours. All are told d and G.
track_and_bet:
  stack: track_and_bet
  told: the noise
track_and_bet, epsilon 0.001:
  stack: {kind: track_and_bet, epsilon: 0.001}
  told: the noise
probe_and_bet:
  stack: probe_and_bet
  told: nothing more
path_adaptive:
  stack: path_adaptive
  told: T
switch_adaptive, practical:
  stack: {kind: switch_adaptive, constants: practical}
  told: T
switch_adaptive:
  stack: {kind: switch_adaptive, pool: pruned}
  told: T
pablo:
  stack: pablo
  told: T
static:
  stack: {kind: scale_direction, scale: coin_betting, direction: barrier_descent}
  told: T
lin_ucb:
  stack: lin_ucb
  told: the noise, the losses' spread, and a length of 1
