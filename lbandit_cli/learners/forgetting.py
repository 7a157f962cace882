"""The three ways in which a learner made for a fixed mean can forget."""

from lbandit_cli.common.errors import ConfigError
from lbandit_cli.common.options import OpenFraction, Rounds, option
from lbandit_cli.learners.plan import Context, LearnerSpec


class ForgettingSpec(LearnerSpec):
    discount: OpenFraction | None = option(None, means="gamma: a round's weight after one more")
    window: Rounds | None = option(None, means="the number of past rounds that count")
    restart: Rounds | None = option(None, means="the rounds between fresh starts")

    def check_forgetting(self) -> None:
        ways = [key for key in ("discount", "window", "restart") if getattr(self, key)]
        if len(ways) > 1:
            message = f"cannot be combined with {ways[0]}; keep one way to forget"
            raise ConfigError.at(ways[1], message)

    def first_capacity(self, context: Context) -> int:
        """The rounds of the window to make room for. It grows if play goes past the horizon."""
        return min(self.window or 0, context.horizon + 2)
