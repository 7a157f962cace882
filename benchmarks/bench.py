"""Print every benchmark as a Markdown table, or the sections that are named."""

import contextlib
import subprocess
import sys
import tempfile

SECTIONS = {
    "rounds": "rounds.rounds",
    "arms": "rounds.arms",
    "segment": "classes.on_segment",
    "large": "classes.large_table",
    "own": "own_classes.own_classes",
    "start": "commands.start",
    "first": "commands.first_run",
    "long": "commands.long_trials",
    "sweeps": "commands.sweeps",
    "tables": "tables.tables",
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"no section {unknown.pop()!r}; choose from {', '.join(SECTIONS)}")
    print("| work | measured | ratio |\n|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for name in sys.argv[1:] or SECTIONS:
            # A process each: a child's peak memory starts from that of its parent.
            module = SECTIONS[name].split(".")[0]
            code = f"import sys; sys.path[0] = {sys.path[0]!r}; import {module}; {SECTIONS[name]}()"
            subprocess.run([sys.executable, "-c", code], check=True)
