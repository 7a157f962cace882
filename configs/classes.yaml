# A labelled table as a contextual bandit.
# A learner sees a row's features, picks a class, and learns only whether it was right.
# Regret is the number of mistakes. The table is made up, and its classes drift.
seeds: 20
points: 40

adversary:
  arms: classes              # or {kind: classes, shuffle: true}, which removes the drift
  losses: {kind: replay, path: classes.csv, values: labelled, label: wind}

learners:
  LinUCB: {kind: lin_ucb, beta: 1}
  sliding LinUCB: {kind: lin_ucb, beta: 1, window: 300}
  discounted LinTS: {kind: lin_ts, beta: 0.3, discount: 0.995}
  sliding GLM-UCB: {kind: glm_ucb, beta: 0.5, window: 300}
  LinUCB with restarts: {kind: detect, of: {kind: lin_ucb, beta: 1}}
  blind to the features: thompson
