# The claim of Rumi et al. (2026): a learner need not know the number of switches.
# For `lbandit rates`, on our variant of their learner. A part that is told a
# number of switches S does badly when the truth is far from it. Picking a part at random in each
# round stays near the best at every S. This game is short, so it has two parts and they are only
# about 3 times off. At a horizon of 1e6 there are three, and further off.
horizon: 1e5
dimension: 4
seeds: 11
adversary: {losses: stochastic}
x-part: &part {kind: scale_direction, scale: mixture_betting}
learners:
  # At this horizon it samples among the parts below, whose guesses `lbandit check` prints.
  sampling among these two: {kind: switch_adaptive, constants: practical}
  told S = 0: {<<: *part, direction: {kind: corral, constants: practical, switches: 0}}
  told S = 127: {<<: *part, direction: {kind: corral, constants: practical, switches: 127}}
sweep:
  adversary.comparator.switches: [0, 15, 255, 4095]
