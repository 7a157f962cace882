"""Each arm's pulls and rewards, which may be forgotten by a window or a discount."""

from lbandit_cli.kernels import Vector, inline
from lbandit_cli.kernels.language.vectors import assign, clear, zeros
from lbandit_cli.learners.window import Windowed

_NEGLIGIBLE = 1e-200  # A smaller count becomes 0, since subnormal floats are slow.


class Counts(Windowed):
    """Under a discount, `pulls`, `sums` and `remembered` are discounted sums."""

    arm_count: int
    discount: float
    pulls: Vector
    sums: Vector
    remembered: float  # The sum of `pulls`.
    forgotten_until: Vector  # The round up to which each arm's rewards are gone already.
    past_arms: Vector
    past_rewards: Vector

    def __init__(self, arm_count: int, discount: float, window: int, capacity: int) -> None:
        self.arm_count, self.discount = arm_count, discount
        self.window, self.capacity = window, capacity
        self.pulls, self.sums, self.forgotten_until = (zeros(arm_count) for _ in range(3))
        self.past_arms, self.past_rewards = zeros(capacity), zeros(capacity)

    @inline
    def restart(self) -> None:
        clear(self.pulls, self.arm_count)
        clear(self.sums, self.arm_count)
        clear(self.forgotten_until, self.arm_count)
        self.remembered, self.rounds = 0.0, 0

    @inline
    def drop_arm(self, arm: int) -> None:
        self.remembered = max(self.remembered - self.pulls[arm], 0.0)
        self.pulls[arm], self.sums[arm], self.forgotten_until[arm] = 0.0, 0.0, self.rounds

    @inline
    def count_pull(self, arm: int, reward: float) -> None:
        self.rounds += 1
        if self.discount < 1.0:
            self._discount()
        elif self.window > 0:
            self._slide(arm, reward)
        self.pulls[arm] += 1.0
        self.sums[arm] += reward
        self.remembered += 1.0

    @inline
    def _discount(self) -> None:
        assign(self.pulls, self.discount, self.pulls, self.arm_count)
        assign(self.sums, self.discount, self.sums, self.arm_count)
        self.remembered *= self.discount
        for k in range(self.arm_count):
            if self.pulls[k] < _NEGLIGIBLE:
                self.pulls[k] = self.sums[k] = 0.0

    @inline
    def _slide(self, arm: int, reward: float) -> None:
        slot = self.rounds % self.window
        oldest = int(self.past_arms[slot])
        if self.rounds - self.window > self.forgotten_until[oldest]:
            self.pulls[oldest] -= 1.0
            self.sums[oldest] -= self.past_rewards[slot]
            self.remembered -= 1.0
        self.past_arms[slot], self.past_rewards[slot] = arm, reward
