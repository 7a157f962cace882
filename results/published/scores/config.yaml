suite: 1
seeds: 11
learners:
  probe_and_bet: probe_and_bet
