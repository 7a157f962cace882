"""The largest q with n kl(mean, q) <= ln t.

References: Garivier and Cappe 2011.
"""

import math

from lbandit_cli.kernels import Vector, inline, virtual
from lbandit_cli.kernels.language.vectors import zeros
from lbandit_cli.learners.base import Shared
from lbandit_cli.learners.on_arms.index import IndexLearner, IndexSpec
from lbandit_cli.learners.on_arms.ucb import Ucb
from lbandit_cli.learners.plan import Context, Plan


@inline
def entropy(mean: float) -> float:
    if not 0.0 < mean < 1.0:
        return 0.0
    return -mean * math.log(mean) - (1.0 - mean) * math.log(1.0 - mean)


@inline
def _upper_bound(mean: float, own_entropy: float, divergence: float) -> float:
    """The q above the mean with kl(mean, q) = divergence.

    kl is convex in y = -ln(1 - q), so Newton's steps from above never overshoot.
    """
    if mean >= 1.0 or divergence <= 0.0:
        return mean
    y = (divergence + own_entropy) / (1.0 - mean)
    # The variance between the mean and q is at most this, which sharpens Pinsker's inequality.
    variance = mean * (1.0 - mean) if mean > 0.5 else 0.25
    pinsker = mean + math.sqrt(2.0 * variance * divergence)
    if pinsker < 1.0:
        y = min(y, -math.log(1.0 - pinsker))
    q = 1.0 - math.exp(-y)
    for _ in range(50):
        excess = (1.0 - mean) * y - mean * math.log(max(q, 1e-300)) - own_entropy - divergence
        if q <= mean or excess <= 0.0:
            break
        step = excess * q / (q - mean)
        y -= step
        q = 1.0 - math.exp(-y)
        if step < 1e-7 * (q - mean):  # The error is about the square of that.
            break
    return q


class KlUcb(IndexLearner):
    """Most rounds solve for no index. `bar` lay between the two largest when they were last found,
    and one evaluation of kl says whether an index is above it."""

    means: Vector
    entropies: Vector
    bar: float
    log_bar: float
    log_rest: float  # ln(1 - bar)

    def __init__(self, context: Context, shared: Shared, spec: IndexSpec) -> None:
        super().__init__(context, shared, spec)
        self.means, self.entropies = zeros(shared.arms.count), zeros(shared.arms.count)

    @inline
    def _refresh_mean(self, arm: int) -> float:
        mean = min(max(self.counts.sums[arm] / self.counts.pulls[arm], 0.0), 1.0)
        if abs(mean - self.means[arm]) > 1e-15:  # A discount leaves it as it was, but for rounding.
            self.means[arm], self.entropies[arm] = mean, entropy(mean)
        return float(mean)

    @virtual
    def fill_indices(self) -> None:
        pulls, level = self.counts.pulls, self.level()
        for k in range(self.counts.arm_count):
            index = 1.0
            if pulls[k] > 0.0:
                mean = self._refresh_mean(k)
                index = _upper_bound(mean, self.entropies[k], level / pulls[k])
            self.indices[k] = index

    @virtual
    def act(self) -> None:
        self.restart_if_due()
        if self.bar > 0.0 and self._is_one_above_bar():
            return
        self.play_largest_index()
        second = 0.0
        for k in range(self.counts.arm_count):
            if k != self.arm:
                second = max(second, self.indices[k])
        self.bar = 0.0
        if self.indices[self.arm] - second > 1e-9:
            self.bar = 0.75 * second + 0.25 * self.indices[self.arm]
            self.log_bar, self.log_rest = math.log(self.bar), math.log(1.0 - self.bar)

    @inline
    def _is_one_above_bar(self) -> bool:
        """If so, that one is put into `arm`."""
        pulls, level, above = self.counts.pulls, self.level(), 0
        for k in range(self.counts.arm_count):
            is_above = True
            if pulls[k] > 0.0:
                mean = self._refresh_mean(k)
                kl = -mean * self.log_bar - (1.0 - mean) * self.log_rest - self.entropies[k]
                is_above = mean >= self.bar or pulls[k] * kl <= level
            if is_above:
                self.arm, above = k, above + 1
        return above == 1


class KlUcbSpec(IndexSpec):
    """kl-UCB, which in its Gaussian form is ucb. It may forget by a discount, a window or
    restarts."""

    kind = "kl_ucb"
    guarantee = "asymptotically optimal regret on Bernoulli arms whose means are fixed"
    source = "Garivier and Cappe 2011"

    def plan(self, context: Context) -> Plan:
        rule = KlUcb if self.width and self.sigma_in(context) is None else Ucb
        return self.plan_of(rule, context, 30, is_optimistic=True)
