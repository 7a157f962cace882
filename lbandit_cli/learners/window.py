"""Room for the rounds of a sliding window, which grows if play goes past the horizon."""

from lbandit_cli.kernels import State, inline
from lbandit_cli.kernels.language.vectors import enlarged


class Windowed(State):
    """A subclass keeps a row for each past round in the fields whose names begin with past_."""

    window: int
    capacity: int  # The rounds of the window that there is room for.
    rounds: int

    @inline
    def is_full(self) -> bool:
        return self.rounds + 1 == self.capacity < self.window

    def make_room(self) -> None:
        if self.is_full():
            self.capacity = min(4 * self.capacity, self.window)
            for name in (name for name in self.fields if name.startswith("past_")):
                setattr(self, name, enlarged(getattr(self, name), self.capacity))
