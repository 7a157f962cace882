"""The registries of comparator and loss kinds."""

from lbandit_cli.adversaries.comparators.best import BestSpec
from lbandit_cli.adversaries.comparators.drifting import DriftingSpec
from lbandit_cli.adversaries.comparators.explicit import ExplicitSpec
from lbandit_cli.adversaries.comparators.python_comparator import PythonComparatorSpec
from lbandit_cli.adversaries.comparators.switching import SwitchingSpec
from lbandit_cli.adversaries.losses.contrarian import ContrarianSpec
from lbandit_cli.adversaries.losses.lower_bound import LowerBoundSpec
from lbandit_cli.adversaries.losses.python_losses import PythonLossesSpec
from lbandit_cli.adversaries.losses.replay import ReplaySpec
from lbandit_cli.adversaries.losses.stochastic import StochasticSpec
from lbandit_cli.adversaries.losses.trap import TrapSpec
from lbandit_cli.adversaries.specs import COMPARATORS, LOSSES

__all__ = ["COMPARATORS", "LOSSES"]

COMPARATORS.register(SwitchingSpec, DriftingSpec, ExplicitSpec, BestSpec, PythonComparatorSpec)
LOSSES.register(
    StochasticSpec, ContrarianSpec, TrapSpec, LowerBoundSpec, ReplaySpec, PythonLossesSpec
)
