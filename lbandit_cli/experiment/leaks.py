"""Notice a user's class that does not repeat itself, as when state leaks between trials."""

import contextlib

from lbandit_cli.adversaries.specs import SeededGame
from lbandit_cli.game.play import opening
from lbandit_cli.learners.plan import Plan

_ROUNDS, _SECONDS = 200, 0.1
_WARNING = (
    "plays differently when its first rounds are repeated with the same seed, so its results will "
    "not repeat. Draw only from `rng`, and keep no state in a global, in the class or in a default "
    "argument"
)


class LeakWatch:
    """Plays a game's first rounds twice before a class's first trial, and again before its second.

    A real trial always follows, so a file that the class opens anew ends with that trial's lines.
    """

    def __init__(self) -> None:
        self.first: dict[object, tuple[Plan, SeededGame, list[object]] | None] = {}

    def before_trial(self, plan: Plan, game: SeededGame) -> str:
        """A warning, or nothing."""
        classes = (*plan.classes, *game.classes())
        # The trial itself will report a failure.
        with contextlib.suppress(Exception):
            if classes not in self.first:
                self.first[classes] = None
                kept = self.first[classes] = (plan, game, opening(plan, game, _ROUNDS, _SECONDS))
            elif earlier := self.first[classes]:
                kept, self.first[classes] = earlier, None
            else:
                return ""
            plan, game, expected = kept
            if opening(plan, game, len(expected)) != expected:
                return f"{' or '.join(dict.fromkeys(classes))} {_WARNING}"
        return ""
