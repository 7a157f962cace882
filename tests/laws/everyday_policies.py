"""Policies as researchers write them, with no thought for the compiler."""

import math

import numpy as np


class Counting:
    def __init__(self, dimension, horizon, loss_bound, rng, game):
        self.rng, self.t, self.K = rng, 0, game.arms
        self.wins, self.pulls = np.zeros(self.K), np.zeros(self.K)

    def observe(self, loss):
        self.t += 1
        self.wins[self.arm] -= loss
        self.pulls[self.arm] += 1


class UcbWithRandomTies(Counting):
    def index(self, k):
        if self.pulls[k] == 0:
            return np.inf
        return self.wins[k] / self.pulls[k] + math.sqrt(2 * math.log(self.t) / self.pulls[k])

    def choice(self):
        indices = np.array([self.index(k) for k in range(self.K)])
        return self.rng.choice(np.flatnonzero(indices == indices.max()))

    def act(self, arms):
        self.arm = self.choice()
        return self.arm


class SortedUcb(Counting):
    """Its ties must fall as NumPy's do."""

    def act(self, arms):
        indices = (self.wins + 1) / (self.pulls + 1) + np.sqrt(self.t / 50 / (self.pulls + 1))
        picks = np.argsort(indices)[-1], (-indices).argsort()[0], np.argpartition(-indices, 2)[1]
        self.arm = picks[self.t % 3]
        return self.arm


class Thompson(Counting):
    def act(self, arms):
        self.arm = np.argmax(self.rng.beta(1 + self.wins, 1 + self.pulls - self.wins))
        return self.arm


class GaussianThompson(Counting):
    def act(self, arms):
        draws = self.rng.normal(self.wins / (self.pulls + 1), scale=1 / np.sqrt(self.pulls + 1))
        self.arm = draws.argmax()
        return self.arm


class Exp3:
    def __init__(self, dimension, horizon, loss_bound, rng, game, gamma=0.1):
        self.rng, self.gamma, self.weights = rng, gamma, np.ones(game.arms)

    def act(self, arms):
        self.p = (1 - self.gamma) * self.weights / self.weights.sum() + self.gamma / len(arms)
        self.arm = self.rng.choice(len(arms), p=self.p)
        return self.arm

    def observe(self, loss):
        self.weights[self.arm] *= np.exp(-self.gamma * loss / self.p[self.arm] / len(self.p))
        self.weights /= self.weights.max()


class SlidingWindow:
    def __init__(self, dimension, horizon, loss_bound, rng, window=60):
        self.rng, self.window, self.history = rng, window, []

    def act(self, arms):
        pulls, wins = np.zeros(len(arms)), np.zeros(len(arms))
        for arm, reward in self.history:
            pulls[arm] += 1
            wins[arm] += reward
        order = self.rng.permutation(len(arms))
        indices = (wins + 1) / (pulls + 1) + np.sqrt(0.1 / (pulls + 1))
        self.arm = order[np.argmax(indices[order])]
        return self.arm

    def observe(self, loss):
        self.history.append((self.arm, -loss))
        if len(self.history) > self.window:
            self.history.pop(0)


class LinUcb:
    def __init__(self, dimension, horizon, loss_bound, rng, beta=0.5):
        self.rng, self.beta = rng, beta
        self.A, self.b = np.eye(dimension), np.zeros(dimension)

    def act(self, arms):
        theta = np.linalg.solve(self.A, self.b)
        bounds = [x @ theta + self.beta * np.sqrt(x @ np.linalg.solve(self.A, x)) for x in arms]
        arm = int(np.argmax(np.array(bounds)))
        self.x = arms[arm].copy()
        return arm

    def observe(self, loss):
        self.A += np.outer(self.x, self.x)
        self.b -= loss * self.x


class LinTs(LinUcb):
    def act(self, arms):
        mean = np.linalg.lstsq(self.A, self.b, rcond=None)[0]
        theta = self.rng.multivariate_normal(mean, self.beta**2 * np.linalg.inv(self.A))
        arm = np.argmax(arms @ theta)
        self.x = arms[arm].copy()
        return arm
