from pathlib import Path

import pytest
from support import SMALL, config, lbandit, tables, write

import lbandit_cli as lb

GAP = "adversary.losses.gap"


def part(name, verb=lb.sweep, changed=None, **keywords):
    verb(config(**changed or {}), out=name, plot=False, **keywords)
    return name


def contents(folders):
    return {path: path.read_bytes() for folder in folders for path in Path(folder).iterdir()}


def test_parts_give_the_tables_of_one_run_and_are_left_alone():
    parts = [part("c", grid={GAP: [0.1, 0.5]}, seeds="2-3")]
    parts += [part(f"a{gap}", grid={GAP: [gap]}, seeds=2) for gap in (0.5, 0.1)]
    before = contents(parts)
    assert "0 trials played" in lbandit("merge", *parts[::-1], "--out", "all").stderr
    assert tables("all") == tables(part("one", grid={GAP: [0.1, 0.5]}, seeds=4))
    assert contents(parts) == before
    with pytest.raises(lb.InputError, match="no folder holds seed 0, 1 of .*gap=0.1"):
        lb.merge(parts[:2])
    with pytest.raises(lb.InputError, match="would write into c"):
        lb.merge(parts, out="c")


def test_searches_are_merged_too():
    tuned = {"horizon": 60, "tune": {"ours": {"spread": [0.1, 1]}}}
    parts = [part(s, lb.rates, tuned, seeds=s, against="hindsight") for s in ("0-1", "2-2")]
    assert lb.merge(parts).rates.equals(lb.rates(config(**tuned), against="hindsight").rates)


def test_parts_that_disagree_are_refused():
    with pytest.raises(lb.InputError, match=r"adversary.losses.gap \(0.4 against 0.2\)"):
        lb.merge([part("a"), part("b", overrides={GAP: 0.2}, seeds=[7])])
    replay = {
        "adversary": {"losses": {"kind": "replay", "path": "t.csv"}},
        "horizon": 2,
        "dimension": 1,
    }
    for name, text in (("c", "x\n0.5\n0.25\n"), ("d", "x\n0.5\n0.125\n")):
        write("t.csv", text), part(name, changed=replay)
    with pytest.raises(lb.InputError, match="c was made with another version of t.csv"):
        lb.merge(["c", "d"])


def test_a_refusal_to_resume_names_the_key():
    lb.run(write("c.yaml", SMALL), out="a", plot=False)
    with pytest.raises(lb.InputError, match=r"learners.ours.spread \(0.35 against 1.0\)"):
        lb.run("c.yaml", out="a", overrides={"learners.ours.spread": 1})
