# Any change to a game here is a new version. A released task keeps its game and its reference.
# `has` and `lacks` are two learners that the task must tell apart; a test holds it to that.
version: 2
common:
  horizon: 1e5
  dimension: 4
  counted_norm: 1
  points: 100
tasks:
  steady:
    question: Does it find a weak signal that stays put?
    adversary: {losses: {kind: stochastic, gap: 0.05}}
    has: barrier_descent
    lacks: {kind: lin_ts, window: 100}
  few_switches:
    question: Does it follow 7 switches?
    adversary: {losses: {kind: stochastic, gap: 0.2}, comparator: {switches: 7}}
    has: {kind: lin_ts, window: 1000, width: 0.3}
    lacks: {kind: lin_ts, width: 0.3}
  many_switches:
    question: Does it follow 255 switches?
    adversary: {losses: {kind: stochastic, gap: 0.4}, comparator: {switches: 255}}
    has: {kind: lin_ts, window: 100, width: 0.3}
    lacks: {kind: lin_ts, window: 3000, width: 0.3}
  drift:
    question: Does it follow a comparator that turns 16 full circles?
    adversary:
      losses: {kind: stochastic, gap: 0.2}
      comparator: {kind: drifting, path_length: 100}
    has: {kind: lin_ts, window: 300, width: 0.3}
    lacks: {kind: lin_ts, width: 0.3}
  reversal:
    question: After a long calm, does it turn round?
    adversary:
      losses: {kind: stochastic, gap: 0.1}
      comparator:
        kind: explicit
        vectors: [[0.7, -0.5, 0.5, 0.1], [-0.7, 0.5, -0.5, -0.1]]
        starts: [1, 70001]
    has: {kind: barrier_descent, base_rate: 0.01, clip_margin: 0.1}
    lacks: barrier_descent
  late_edge:
    question: After 95,000 rounds with no signal, does it still take one?
    adversary:
      losses: {kind: stochastic, gap: 0.15}
      comparator: {kind: explicit, vectors: [[0, 0, 0, 0], [0.1, 0.7, 0.5, -0.5]], starts: [1, 95001]}
    has: {kind: lin_ts, window: 1000, width: 0.3}
    lacks: {kind: scale_direction, scale: mirror_descent, direction: barrier_descent}
  decoy:
    question: While its first choice still pays a little, does it look for a better one?
    adversary:
      losses: {kind: stochastic, gap: 0.3}
      comparator:
        kind: explicit
        vectors: [[0.5, 0.5, 0.5, 0.5], [0.7, 0.1, 0.5, -0.5]]
        starts: [1, 30001]
    has: probe_and_bet
    lacks: {kind: lin_ts, width: 0.3}
  contrarian:
    question: Can it steer losses that lean against its recent actions?
    counted: false           # Blind play can win here, by steering the adversary.
    adversary: {losses: {kind: contrarian, gap: 0.55, memory: 10}, comparator: {switches: 3}}
    has: {kind: bandit_gradient, step: 0.03, probe_radius: 0.5}
    lacks: {kind: lin_ucb, window: 1000}
  trap:
    question: Can it avoid, or exploit, losses that punish long actions?
    counted: false
    adversary: {losses: {kind: trap, gap: 0.2, threshold: 3}}
    has: {kind: path_adaptive, max_norm: 3}
    lacks: path_adaptive
  high_dimension:
    question: Does it cope with 32 dimensions?
    dimension: 32
    adversary: {losses: {kind: stochastic, gap: 0.2}, comparator: {switches: 3}}
    has: {kind: lin_ts, window: 10000, width: 0.1}
    lacks: {kind: exp3s, switches: 3}
  loose_bound:
    question: Does it learn when told a G that is 100 times too large?
    adversary: {losses: {kind: stochastic, gap: 0.2, size: 0.01}, comparator: {switches: 3}}
    has: {kind: probe_and_bet, hide_loss_bound: true, max_norm: 1}
    lacks: {kind: corral, switches: 3, pool: pruned}
  long_comparator:
    question: Does it grow to a comparator of length 1,000?
    counted_norm: 1000
    adversary: {losses: {kind: stochastic, gap: 0.1}, comparator: {switches: 1, norm: 1000}}
    has: path_adaptive
    lacks: {kind: path_adaptive, max_norm: 1}
  tight_cap:
    question: Held to length 1, does it waste little on exploring?
    max_norm: 1
    adversary: {losses: {kind: stochastic, gap: 0.3}, comparator: {switches: 3}}
    has: {kind: path_adaptive, spread: 0.1}
    lacks: {kind: path_adaptive, spread: 1}
  noise:
    question: Held to length 1, does it learn under a feedback noise of 0.3?
    max_norm: 1
    adversary: {losses: {kind: stochastic, gap: 0.3}, comparator: {switches: 3}, noise: 0.3}
    has: {kind: lin_ts, window: 1000, width: 0.3}
    lacks: probe_and_bet
  flips:
    question: Does it follow a signal whose sign turns every 50 rounds?
    since: 2
    adversary: {losses: {kind: stochastic, gap: 0.5, flip_every: 50}}
    has: {kind: lin_ts, window: 10, width: 0.1}
    lacks: probe_and_bet
  bursts:
    question: Does it catch a signal that lasts 2,000 rounds of every 10,000?
    since: 2
    adversary: {losses: {kind: stochastic, gap: 0.1, quiet_rounds: 8000}, comparator: {switches: 9}}
    has: {kind: lin_ucb, window: 1000, width: 0.01}
    lacks: {kind: lin_ts, width: 0.3}
  one_direction:
    question: Does it find a weak signal when all the loss noise lies along it?
    since: 2
    adversary: {losses: {kind: stochastic, gap: 0.02, law: along}}
    has: lin_ucb
    lacks: {kind: lin_ts, window: 30}
  heavy_tails:
    question: Does it learn from losses that are mostly small, and now and then large?
    since: 2
    adversary: {losses: {kind: stochastic, gap: 0.005, law: heavy_tailed}}
    has: {kind: lin_ts, width: 0.1, regularization: 0.01}
    lacks: {kind: lin_ts, window: 100}
  short:
    question: Does it start quickly enough for a game of 500 rounds?
    since: 2
    horizon: 500
    adversary: {losses: {kind: stochastic, gap: 0.2}}
    has: {kind: lin_ts, width: 0.1}
    lacks: pablo
  lopsided:
    question: Does it find a faint signal beside one very noisy axis?
    since: 2
    dimension: 8
    adversary: {losses: {kind: stochastic, gap: 0.005, law: lopsided}}
    has: {kind: lin_ts, width: 0.3}
    lacks: zero
  sparse:
    question: Does it find the one axis of 256 that pays?
    since: 2
    dimension: 256
    horizon: 2e4
    adversary: {losses: {kind: stochastic, gap: 0.1, law: sparse}, comparator: {directions: axes}}
    has: probe_and_bet
    lacks: bandit_gradient
  nothing_to_win:              # Safety: it gets no score.
    question: With no signal, how much does it lose at worst?
    counted_norm: null
    adversary: {losses: {kind: stochastic, gap: 0}}
    has: path_adaptive
    lacks: barrier_descent
# Losses that adapt. These get no score: `adaptive` is the worst ratio among them, with actions
# counted in full. Each has the common horizon.
adaptive:
  d1_wide_band: {dimension: 1, losses: {kind: thermostat, band: 18}}
  d1_faint: {dimension: 1, losses: {kind: thermostat, band: 30, gap: 0.2, memory: 4}}
  d1_contrarian: {dimension: 1, losses: {kind: contrarian, gap: 0.03}}
  d4_wide_band: {dimension: 4, losses: {kind: thermostat, band: 10}}
  d4_long_memory: {dimension: 4, losses: {kind: thermostat, band: 0.5, memory: 10}}
  d4_contrarian: {dimension: 4, losses: {kind: contrarian, gap: 0.1}}
  d16_narrow_band: {dimension: 16, losses: {kind: thermostat, band: 0.5}}
  d16_long_memory: {dimension: 16, losses: {kind: thermostat, band: 0.5, memory: 10}}
  d16_leaking: {dimension: 16, losses: {kind: thermostat, band: 10, leak: 0.3}}
  d16_contrarian: {dimension: 16, losses: {kind: contrarian, gap: 0.3}}
