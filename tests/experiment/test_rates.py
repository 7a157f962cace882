import math

import numpy as np
import pandas as pd
import pytest
from support import game, lbandit, write

from lbandit_cli.analysis.rates import VARIABLES, fit_exponents
from lbandit_cli.experiment.worst_case import gap_grid

EXACT = dict.fromkeys(("worst_regret", "worst_gap"), float)  # Older pandas rounds the last digit.
CONFIG = """
dimension: 2
seeds: {seeds}
adversary: {{losses: {losses}, comparator: {{switches: 1}}}}
learners: {{path_adaptive: path_adaptive, pablo: pablo, ogd: ogd, zero: zero}}
sweep: {{horizon: [500, 2000, 8000]}}
"""


@pytest.mark.parametrize(("seeds", "losses"), [(7, "stochastic"), (4, "stochastic"), (3, "trap")])
def test_the_search_finds_what_trying_every_gap_finds(seeds, losses):
    write("c.yaml", CONFIG.format(seeds=seeds, losses=losses))
    done = lbandit("rates", "c.yaml")
    rates = pd.read_csv("results/c/rates.csv", converters=EXACT)
    for row in rates.itertuples():

        def median(gap, row=row):
            options = {"switches": 1, "losses": {"kind": losses, "gap": gap}}
            return np.median(
                [game(row.learner, 2, row.horizon, s, **options).regret for s in range(seeds)]
            )

        gaps = gap_grid(row.horizon)
        assert (row.worst_regret, row.worst_gap) == max((median(gap), gap) for gap in gaps)
        assert row.ratio == pytest.approx(row.worst_regret / math.sqrt(2 * 2 * row.horizon))
        assert (
            losses == "trap"
            or row.learner == "ogd"
            or row.worst_regret_low > 0.4 * row.worst_regret
        )
        assert row.never_took_off == (row.worst_gap == 1)
        # ogd's regret hardly depends on the gap, so few of its gaps can be ruled out early.
        if losses == "stochastic" and row.learner != "ogd":
            assert row.trials < 0.75 * seeds * len(gaps)

    assert rates[rates.learner == "zero"].never_took_off.all() and "worst at gap 1" in done.stdout
    exponents = pd.read_csv("results/c/exponents.csv").set_index("learner")
    ours = rates[(rates.learner == "path_adaptive") & ~rates.never_took_off]
    slope = np.polyfit(np.log(ours.horizon), np.log(ours.worst_regret), 1)[0]
    assert exponents.exponent["path_adaptive"] == pytest.approx(slope)
    assert "zero" not in exponents.index
    assert "0 trials played" in lbandit("rates", "c.yaml", "--no-plot").stderr


def test_a_planted_power_law_is_recovered_inside_its_interval():
    rng = np.random.default_rng(0)
    rows = [
        {"horizon": t, "switches": s, "dimension": d, "comparator_norm": 1}
        | {"worst_regret": 3 * t**0.5 * (1 + s) ** 0.25 * d**0.75}
        for t in (1e3, 1e5)
        for s in (0, 7)
        for d in (2, 16)
    ]
    resamples = [row["worst_regret"] * np.exp(0.1 * rng.standard_normal(1000)) for row in rows]
    fitted = fit_exponents(rows, resamples, VARIABLES)
    assert [fit["exponent"] for fit in fitted] == pytest.approx([0.5, 0.25, 0.75])
    half_width = 1.96 * 0.1 / math.sqrt(2) / math.log(100)
    assert fitted[0]["exponent_high"] - 0.5 == pytest.approx(half_width, rel=0.15)
    assert 0.5 - fitted[0]["exponent_low"] == pytest.approx(half_width, rel=0.15)
