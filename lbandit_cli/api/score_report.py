"""What the results of `score` say on the screen, and on the scorecard."""

from lbandit_cli.analysis.rows import Row, groups_of, rows_of
from lbandit_cli.analysis.scores import headline
from lbandit_cli.analysis.text_tables import Report, TextTable
from lbandit_cli.config.document import dump
from lbandit_cli.storage.reading import SavedFolder
from lbandit_cli.suite import SAFETY, load_adaptive_games, load_suite
from lbandit_cli.suite.standings import counted_tasks, safety_by_learner, scores_by_learner


def _two_places(score: float) -> str:
    return f"{round(score, 2) + 0.0:5.2f}"


def _task_table(saved: SavedFolder, counted: bool) -> TextTable:
    tasks, lines = load_suite()[1], []
    labels = saved.table("safety")["learner"]
    for (task,), own in groups_of(saved.table("scores"), ["task"]).items():
        if tasks[task].counted == counted:
            lines.append({"task": task, "question": tasks[task].question})
            for row in rows_of(own):
                text = "cannot play" if row["note"] else _two_places(row["score"])
                lines[-1][f"of {row['learner']}"] = text
    columns = {"task": "task"} | {f"of {label}": label for label in labels}
    return TextTable(lines, columns | {"question": "question"})


def _headline_table(saved: SavedFolder) -> TextTable:
    told = {row["learner"]: row.get("told") for row in saved.rows("built_in")}
    safety, rows = safety_by_learner(saved), list[Row]()
    for label, scores in scores_by_learner(saved).items():
        row = headline(scores, counted_tasks())
        row |= {key: _two_places(row[key]) for key in ("median", "worst")}
        name = label if label in set(saved.table("safety")["learner"]) else f"  {label} (built in)"
        row |= {"safety": safety[label]["worst_loss"], "adaptive": safety[label]["adaptive"]}
        rows.append(row | {"learner": name, "told": told.get(label) or ""})
    columns = {"learner": "learner", "median": "median", "worst": "worst", "worst_task": "on"}
    columns |= {"safety": "safety", "adaptive": "adaptive"}
    return TextTable(rows, columns | {"told": "told, beside d and G"})


def _adaptive_lines(saved: SavedFolder) -> Report:
    if "adaptive" not in saved.table("safety"):
        return ["adaptive: not measured when this folder was written; run its command again."]
    lines: Report = [
        f"adaptive: the worst regret over sqrt(d T), in {len(load_adaptive_games())} games whose "
        "losses adapt to the learner, with actions counted in full. Lower is better, and 3 is "
        "good. To play a game below, add your `learners` to its config."
    ]
    seeds = {"seeds": saved.config()["seeds"]}
    for row in saved.rows("safety"):
        config = dump(load_adaptive_games()[row["adaptive_game"]] | seeds, one_line=True).strip()
        if row["adaptive_note"]:
            lines.append(f"{row['learner']} cannot play {config}: {row['adaptive_note']}")
        else:
            lines.append(f"The worst for {row['learner']} is {row['adaptive_game']}: {config}")
    return lines


def score_report(saved: SavedFolder) -> Report:
    rows = [*saved.rows("scores"), *saved.rows("safety")]
    broken = [
        label
        for (label,), own in groups_of(saved.table("scores"), ["learner"]).items()
        if all(own["note"])
    ]
    if len(broken) == len(saved.table("safety")):
        return []  # The error says why.
    reasons = {r["learner"]: r for r in reversed(rows) if r["note"] and r["learner"] not in broken}
    return [
        _task_table(saved, counted=True),
        "A score is the learner's winnings over those of the best baseline, tuned for that task "
        "alone: 0 is never playing, and 1 matches it. No action counts as longer than the "
        "comparator.",
        "Two tasks are not counted. Their losses react to the learner, so they measure how well it "
        "steers them, and blind play can score above 1:",
        _task_table(saved, counted=False),
        *(
            f"{label} cannot play {row.get('task', SAFETY)}, which counts as 0: {row['note']}"
            for label, row in reasons.items()
        ),
        "Over the counted tasks:",
        _headline_table(saved),
        "safety: the most that any seed lost when there was no signal, in units of G.",
        *_adaptive_lines(saved),
    ]
