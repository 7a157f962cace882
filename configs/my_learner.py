import numpy as np


class MyLearner:
    """Probes a random axis now and then, and otherwise plays against the losses it has seen."""

    def __init__(self, dimension, horizon, loss_bound, rng, game, exploration=0.2, memory=0.99):
        self.loss_bound, self.rng = loss_bound, rng
        self.length = min(1.0, game.max_norm or 1.0)  # game also has noise and arms.
        self.exploration, self.memory = exploration, memory
        self.estimate = np.zeros(dimension)
        self.axis = None

    def act(self):
        """This round's action: any vector."""
        if self.estimate.any() and self.rng.random() > self.exploration:
            self.axis = None
            return self.length * self.estimate / -np.sqrt(np.sum(self.estimate**2))
        self.axis = self.rng.integers(len(self.estimate))
        action = np.zeros(len(self.estimate))
        action[self.axis] = self.length
        return action

    def observe(self, loss):
        """The loss of that action: one number."""
        if self.axis is not None:
            self.estimate *= self.memory
            self.estimate[self.axis] += loss / (self.length * self.loss_bound)

    def report(self):
        """Optional: what `record: true` keeps."""
        return {"evidence": np.linalg.norm(self.estimate)}
