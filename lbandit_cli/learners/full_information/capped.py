"""A bound on the norm of a full-information learner's actions.

References: after Cutkosky and Orabona 2018, Algorithm 3.
"""

import dataclasses
import math

from lbandit_cli.kernels import Vector, virtual
from lbandit_cli.kernels.language.vectors import add, assign, dot, zeros
from lbandit_cli.learners.base import Learner, Wrapper
from lbandit_cli.learners.plan import Context, LearnerSpec, Plan


class Capped(Wrapper):
    cap: float
    is_default: bool
    squared_norm: float
    surrogate: Vector

    def __init__(self, inner: Learner, cap: float, is_default: bool) -> None:
        super().__init__(inner)
        self.cap, self.is_default, self.surrogate = cap, is_default, zeros(inner.dimension)

    @virtual
    def act(self) -> None:
        self.inner.act()
        wanted = self.inner.action
        self.squared_norm = dot(wanted, wanted, self.dimension)
        shrink = 1.0
        if self.squared_norm > self.cap * self.cap:
            shrink = self.cap / math.sqrt(self.squared_norm)
            self.shared.note_clipping(self.is_default)
        assign(self.action, shrink, wanted, self.dimension)

    @virtual
    def learn(self, gradient: Vector) -> None:
        wanted, dimension = self.inner.action, self.dimension
        if self.squared_norm > self.cap * self.cap:
            outward = dot(gradient, wanted, dimension)
            if outward < 0.0:
                # Only the outward part goes: dropping all of it would give linear regret.
                assign(self.surrogate, 1.0, gradient, dimension)
                add(self.surrogate, -outward / self.squared_norm, wanted, dimension)
                if dimension == 1:
                    self.surrogate[0] = 0.0
                gradient = self.surrogate
        self.inner.learn(gradient)


def capped(plan: Plan, spec: LearnerSpec, context: Context, cap: float | None = None) -> Plan:
    cap, is_default = cap or spec.cap_in(context), spec.has_default_cap(context)
    if cap >= plan.norm_bound:
        return plan
    return dataclasses.replace(
        plan,
        build=lambda shared: Capped(plan.build(shared), cap, is_default),
        norm_bound=cap,
        reach=min(plan.reach, cap),
    )
