"""A swept key in words, with its usual symbol."""

# By the last part of the key, outside a learner.
_NAMES = {
    "horizon": "horizon $T$",
    "dimension": "dimension $d$",
    "loss_bound": "loss bound $G$",
    "switches": "number of switches $S$",
    "path_length": "path length $P$",
    "norm": "comparator's length $M$",
    "gap": "gap (signal in each loss)",
    "noise": r"feedback noise $\sigma$",
    "count": "number of arms $K$",
    "size": "size of the losses over $G$",
}


def symbolic_name(key: str) -> str | None:
    """Text of our own, which may hold mathematics."""
    is_of_game = not key.startswith(("learners.", "tune.")) and ".options." not in key
    return _NAMES.get(key.rpartition(".")[2]) if is_of_game else None


def plain_name(key: str) -> str:
    """Made of the key, and so the user's text."""
    *holders, option = key.split(".")
    owner = [part for part in holders if part not in ("learners", "adversary", "tune", "options")]
    option = option.replace("_", " ")
    return f"{option} of {' '.join(owner)}" if owner else option
