suite: 2
seeds: 11
learners:
  track_and_bet: track_and_bet
