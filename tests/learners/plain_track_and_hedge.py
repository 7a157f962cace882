"""track_and_hedge in plain NumPy, after docs/notes/track-and-hedge.md, for G = epsilon = 1."""

import math

import numpy as np
from scipy.special import logsumexp, softmax

from lbandit_cli.kernels.language.random import Random, Stream

P = 0.005


def unit(vector):
    return vector / np.linalg.norm(vector)


class Bettor:
    def __init__(self):
        self.fractions, prior = 0.5 ** np.arange(1, 21), 1 / np.maximum(np.arange(-4, 16), 1) ** 2
        self.prior, self.n = prior / prior.sum(), 0
        self.wealth = 0.7 * self.prior

    def learn(self, coin):
        self.n = n = self.n + 1
        self.wealth = self.wealth * (1 - coin * self.fractions)
        self.wealth += 0.1 / (n + 1) * (self.wealth.sum() * self.prior - self.wealth)
        self.wealth += 0.3 * (1 / math.log(n + 2) - 1 / math.log(n + 3)) * self.prior


class Alarm:
    def __init__(self):
        self.gains, self.usual, self.threshold, self.shortfall = [], 0.0, math.inf, 0.0

    def fires(self, gain):
        self.gains.append(gain)
        self.shortfall = max(self.shortfall + self.usual - gain, 0)
        if self.shortfall > self.threshold:
            return True
        if len(self.gains) % 16 == 0:
            mean = np.mean(self.gains)
            variance = max(np.var(self.gains), 0.1 * mean**2)
            if mean > 3 * math.sqrt(variance / len(self.gains)):
                self.shortfall *= self.threshold < math.inf
                self.usual, self.threshold = 0.8 * mean, 20 * variance / mean
        return False


class SafeDirection:
    def __init__(self, d):
        self.points, self.steps = np.zeros((2, d)), np.full(2, np.inf)
        self.totals, self.recent = np.zeros(2), np.zeros(2)
        self.n, self.squares, self.gaps, self.rate = 0, 0.0, 0.0, 1e100

    def weights(self):
        return softmax(-self.rate * (self.totals - self.totals.min()))

    def learn(self, g):
        self.squares += g @ g
        if self.squares == 0:
            return
        self.n += 1
        if math.sqrt(self.n) / 8 > 3 * 4 ** (len(self.steps) - 1):
            for name in ("points", "steps", "totals", "recent"):
                setattr(self, name, np.concatenate([own := getattr(self, name), own[-1:]]))
        reaches = np.minimum(3 * 4.0 ** np.arange(len(self.steps)), math.sqrt(self.n) / 8)
        self.steps = np.minimum(self.steps, reaches / math.sqrt(self.squares))
        self.recent += self.points @ g
        self.points -= np.outer(self.steps, g)
        self.points /= np.maximum(np.linalg.norm(self.points, axis=1, keepdims=True), 1)
        if self.n % 16 == 0:
            weights, least = self.weights(), self.recent.min()
            mix_loss = least - logsumexp(-self.rate * (self.recent - least), b=weights) / self.rate
            self.gaps += max(weights @ self.recent - mix_loss, 0)
            self.rate = math.log(len(weights)) / self.gaps if self.gaps else 1e100
            self.totals, self.recent = self.totals + self.recent, 0 * self.recent


class Leader:
    def __init__(self, d, normals):
        self.d, self.normals, self.n, self.variance = d, normals, 0, 0.0
        self.decays = 1 - 1 / (d * 4.0 ** np.arange(12))
        self.weights, self.errors = np.full(12, 1 / 12), np.zeros(12)
        self.forget()

    def forget(self):
        self.means = np.zeros((12, self.d))
        self.shrinks, self.along, self.across = np.zeros((3, 12))
        self.a, self.q = unit(self.normals()), 0.7 * (self.d > 1)

    def learn(self, gain, forward, u, spread, s):
        d, self.n = self.d, self.n + 1
        self.variance += (gain**2 - self.variance) / min(self.n, 200)
        predicted = self.means @ (forward * u + math.sqrt(spread) * s)
        self.errors += (gain - self.shrinks * predicted) ** 2
        self.along = self.decays * self.along + forward**2
        self.across = self.decays * self.across + spread / max(d - 1, 1)
        side_rate = 1 / (self.across + 2)
        rate = np.maximum(1 / (self.along + 2), 2 * side_rate**2 * spread / (1 - spread))
        step = (gain - predicted) / (1 + rate * forward**2 + side_rate * spread)
        self.means += np.outer(step * rate * forward, u)
        self.means += np.outer(step * side_rate * math.sqrt(spread), s)
        blurs, squares = side_rate * self.variance * (d - 1), (self.means**2).sum(axis=1)
        self.shrinks, blur = squares / (squares + blurs / 2 + 1e-200), self.weights @ blurs
        if self.n % 4 == 0:
            weights = softmax(np.log(self.weights) - self.errors / (2 * self.variance))
            self.weights, self.errors = (1 - 5e-6) * weights + 5e-6 / 12, np.zeros(12)
        mean = (self.weights * self.shrinks) @ self.means
        self.a = unit(mean)
        self.q = np.clip(0.2 * blur / (mean @ mean), 0.01, 0.7) * (d > 1)


def play(losses, seed, cap):
    """The actions, and which of the rarer things happened."""
    rng, d, seen, actions = Random(seed, Stream.LEARNER), losses.shape[1], set(), []

    def normals():
        return np.array([rng.normal() for _ in range(d)])

    bettor, alarm, safe, leader = Bettor(), Alarm(), SafeDirection(d), Leader(d, normals)
    trust, m, lag, squares, haze, winnings = 1.0, 1.0, 0.0, 0.0, 0.0, 0.0
    is_hazy, block = False, []

    def trust_now():
        if is_hazy or lag <= 0:
            return float(not is_hazy)
        return max(1 - 0.3 * lag / math.sqrt(squares), 0.0)

    for t, loss in enumerate(losses, 1):
        led, held = math.sqrt(1 - leader.q) * leader.a, safe.weights() @ safe.points / math.sqrt(d)
        b = trust * led + (1 - trust) * held
        spread = trust * leader.q + (1 - trust) * (1 - 1 / d)
        u, s = unit(b) if b.any() else leader.a, np.zeros(d)
        if d > 1:
            s = normals()
            s = unit(s - (s @ u) * u)
        of_bets = m * (1 / (1 - spread) + ((d - 1) ** 2 / spread if d > 1 else 0))
        of_probes = d / P * min(1, d * m)
        weight, draw = of_probes / (of_bets + of_probes), rng.uniform()
        floor = 0.5 / 4 ** (t.bit_length() - 1)
        if draw < P:
            axis = np.eye(d)[int(draw / P * d)]
            actions.append(floor * axis)
            block.append((1 - weight) * d / P * (loss @ axis) * axis)
            seen.add("probe")
        else:
            mean_sign = np.linalg.norm(b) / math.sqrt(1 - spread)
            r = 1 if (draw - P) / (1 - P) < (1 + mean_sign) / 2 else -1
            v = r * math.sqrt(1 - spread) * u + math.sqrt(spread) * s
            x, y = bettor.wealth @ bettor.fractions, loss @ v
            actions.append(np.clip(x, floor, cap) * v)
            estimate = r * u / math.sqrt(1 - spread) + (d - 1) * s / math.sqrt(spread or 1)
            estimate *= y / (1 - P)
            block.append(weight * estimate)
            if not is_hazy:
                excess = estimate @ (led - held)
                squares += excess**2
                lag = np.clip(lag + excess, -2 * math.sqrt(squares), math.sqrt(squares) / 0.3)
            leader.learn(-y, r * math.sqrt(1 - spread), u, spread, s)
            m, winnings = m + (y**2 - m) / max(200, d), winnings - y
            bettor.learn(0.0 if x > cap and y < 0 else y)
            if alarm.fires(-y):
                alarm = Alarm()
                leader.forget()
                seen.add("alarm")
            seen |= {"cap"} if x > cap else set()
        if len(block) == 8 or trust_now() < 1:
            safe.learn(g := np.sum(block, axis=0))
            haze, block = haze + g @ g / d, []
            is_hazy = haze > 4 * t + 9 * max(winnings, 0) ** 2
        trust = trust_now()
        seen |= {"hazy"} if is_hazy else {"doubt"} if trust < 1 else set()
    return np.array(actions), seen
