import json
import re
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, SMALL, write

from lbandit_cli.common.errors import InputError
from lbandit_cli.config.document import dump, parse
from lbandit_cli.config.loading import load_experiment
from lbandit_cli.config.seeds import parse_seeds


def load(text=SMALL, **flags):
    return load_experiment(write("c.yaml", text), **flags)


def digests(text=SMALL, **flags):
    experiment = load(text, **flags)
    return list(experiment.seeds), [(label, job.digest) for _, label, job in experiment.entries()]


def errors(text=SMALL, **flags):
    with pytest.raises(InputError) as caught:
        load(text, **flags)
    return str(caught.value)


@pytest.mark.parametrize("path", sorted((ROOT / "configs").rglob("*.yaml")), ids=lambda p: p.stem)
def test_shipped_configs_load(path):
    if "../data" in path.read_text() and not (ROOT / "data").is_dir():
        pytest.skip("needs `make data`")
    assert load_experiment(path).distinct_jobs()


@pytest.mark.parametrize(
    "spelling", ["3e2", "3e+2", "3.0E2", "3_00", "0300", "300.0", "+300", "'300'"]
)
def test_spellings_of_a_whole_number(spelling):
    assert digests(SMALL.replace("300", spelling)) == digests()
    assert digests(sets=[f"horizon={spelling}"]) == digests()
    assert digests(grids=[f"horizon={spelling}"]) == digests()


@pytest.mark.parametrize(
    "variant",
    [
        SMALL.replace("0.4", "4e-1"),
        SMALL.replace("path_adaptive", "Path-Adaptive").replace("zero", "ZERO"),
        SMALL.replace("\n", "\r\n"),
        SMALL.encode("utf-8-sig"),
        SMALL.encode("utf-16"),
        SMALL.encode("utf-16-be"),
        ("# café\n" + SMALL).encode("cp1252"),
        json.dumps(yaml.safe_load(SMALL), indent="\t"),
        json.dumps(yaml.safe_load(SMALL), separators=(",", ":")),
        "x-base: &base {kind: zero, epsilon: 1}\n"
        + SMALL.replace("{kind: path", "{<<: *base, kind: path"),
    ],
    ids=range(10),
)
def test_an_ordinary_file_is_the_clean_one(variant):
    assert digests(variant) == digests()


@pytest.mark.parametrize("label", ["no", "on", "010", "1e5", "true", "null", "1.50", "2024-01-01"])
def test_labels_and_names_stay_text(label):
    assert label in load(SMALL.replace("idle", label)).cells[0].jobs
    assert label == "null" or load(f"name: {label}\n{SMALL}").name == label


@given(
    st.dictionaries(
        st.text(max_size=6), st.floats(allow_nan=False) | st.text("01e.+-_ntrue", max_size=5)
    )
)
def test_a_written_config_reads_back(values):
    assert parse(dump({"options": values}), "x").data == {"options": values}


def test_all_errors_come_at_once_with_file_line_and_key():
    text = SMALL.replace("switches: 2", "switches: 400").replace("gap: 0.4", "gap: .nan")
    text = text.replace("seeds: 3", "seeds: [1, 2, 1]").replace("points", "pionts")
    text = (
        text.replace("path_adaptive", "path_adaptiv")
        + "  b: {kind: corral, pol: full, pool: prund}\n"
    )
    expected = [
        "c.yaml:3: seeds: repeats 1",
        "c.yaml:4: pionts: .*did you mean 'points'",
        "c.yaml:6: adversary.comparator.switches: 400 switches do not fit",
        "c.yaml:7: adversary.losses.gap: must be a finite number",
        "c.yaml:9: learners.ours.kind: .*did you mean 'path_adaptive'",
        "c.yaml:11: learners.b.pol: .*did you mean 'pool'",
        "c.yaml:11: learners.b.pool: .*did you mean 'pruned'",
        "c.yaml:12: dimension: is given twice, first on line 2",
    ]
    found = errors(text + "dimension: 3\n").splitlines()
    assert len(found) == len(expected)
    assert all(map(re.match, expected, found)), found


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("horizon=2.5", "whole number"),
        ("horizon=true", "must be a number"),
        ("horizon=1e13", "limit"),
        ("horizon=1e999", "finite"),
        ("dimension=1e6", "limit"),
        ("seeds=1e7", "trials, above the limit"),
        ("loss_bound=.inf", "finite"),
        ("adversary.losses.gap=0,5", "no comma"),
        ("adversary.losses.gap=1.5", "between 0 and 1"),
        ("adversary.loses.gap=1", "did you mean 'losses'"),
        ("learners.our.epsilon=1", "did you mean 'ours'"),
        ("learners.ours.epsilon=0", "learners.ours.epsilon"),
        ("learners.ours={kind: sum, of: []}", "learners.ours.of"),
        ("learners.ours={kind: sum, of: [ogd, {kind: ogd, stepp: 1}]}", "of.1.stepp"),
        ("learners.ours={kind: python, class: 'absent:X'}", "found no module 'absent'"),
        ("learners=[zero]", "label: kind"),
        ("adversary.comparator=best", "fixed in advance"),
        ("adversary.comparator={kind: drifting, path_length: 1e4}", "moves at most"),
        ("adversary.comparator={kind: explicit, vectors: [[1]]}", "dimension is 3"),
        ("x-base.epsilon=2", "would change nothing"),
        ("common={epsilon: 2}", "call it x-common"),
        ("horizon", "KEY=VALUE"),
        ("horizon=[1", "not valid YAML"),
    ],
)
def test_a_wrong_setting_is_named(setting, words):
    message = errors(sets=[setting])
    assert words in message and "overrides=" in message


def test_a_state_that_cannot_fit_is_refused():
    assert "pool: pruned" in errors(sets=["horizon=1e11", "learners.ours.kind=switch_adaptive"])


def test_every_cell_is_checked_and_errors_point_into_the_sweep():
    sweep = "sweep:\n  horizon: [300, 2]\n  learners.nobody.epsilon: [1]\n  adversary.losses.gap:\n"
    found = errors(SMALL + sweep + "    - 0.5\n    - 7\n")
    assert (
        "c.yaml:6: adversary.comparator.switches: 2 switches do not fit in a horizon of 2" in found
    )
    assert "c.yaml:13: sweep.learners.nobody.epsilon: there is no learner" in found
    assert re.search("c.yaml:16: .*adversary.losses.gap: must be between", found)
    assert "twice" in errors(grids=["horizon=1e3,1000"])
    assert "did you mean 'gap'" in errors(grids=["adversary.losses.gaps=0.1"])
    assert "cannot be swept" in errors(grids=["seeds=1,2"])


def test_keys_reach_bare_kinds_dotted_labels_and_lists():
    text = SMALL + "  v1.5: pablo\n  both: {kind: sum, of: [ogd, ader]}\n"
    jobs = load(text, sets=["learners.v1.5.epsilon=2", "learners.both.of.1.radius=3"]).cells[0].jobs
    assert jobs["v1.5"].stack["epsilon"] == 2
    assert [part["radius"] for part in jobs["both"].stack["of"]] == [1, 3]


def test_setting_an_alias_leaves_its_anchor_alone():
    text = SMALL.replace("ours: {", "ours: &a {") + "  twin: *a\n"
    jobs = load(text, sets=["learners.twin.epsilon=2"]).cells[0].jobs
    assert (jobs["ours"].stack["epsilon"], jobs["twin"].stack["epsilon"]) == (1, 2)


@pytest.mark.parametrize(
    ("given_seeds", "expected"),
    [(3, [0, 1, 2]), ("5-7", [5, 6, 7]), ("7,1,4", [1, 4, 7]), ([3], [3]), ("1-2,9", [1, 2, 9])],
)
def test_seeds(given_seeds, expected):
    assert list(parse_seeds(given_seeds)) == expected


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(50))
DEEP_STACK = SMALL + "  deep: " + "{kind: sum, of: " * 20 + "ogd" + "}" * 20


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("# only a comment\n", "is empty"),
        ("- a list\n", "key: value"),
        (SMALL.replace("  idle", "\tidle"), "c.yaml:10: this line has a tab"),
        (SMALL + "  x: !!python/object:os.system {}\n", "tag"),
        (SMALL + "---\n" + SMALL, "single document"),
        (BOMB, "aliases"),
        ("a: &a [*a]", "aliases"),
        ("a: " + "[" * 5000 + "]" * 5000, "nested deeper"),
        (DEEP_STACK, "nested deeper than the limit of 16"),
        ("#" * 5_000_000, "larger than the limit"),
        (b"\x89PNG\r\n\x1a\n\x00\x01", "not a text file"),
    ],
    ids=range(12),
)
def test_unusable_files_are_explained(text, words):
    assert words in errors(text)


def test_a_folder_in_place_of_a_file():
    with pytest.raises(InputError, match="is a folder"):
        load_experiment(Path())


def test_only_a_cap_below_the_comparators_length_is_warned_of():
    assert not load(sets=["learners.ours.max_norm=1"]).warnings
    assert "within length 0.5" in load(sets=["learners.ours.max_norm=0.5"]).warnings[0]
