"""Reading 1e6 rows by 20, against pandas reading the same rows from a clean file."""

import functools
import re
from pathlib import Path

import numpy as np
import pandas as pd
from measure import medians, report, seconds_of

from lbandit_cli.tables.losses import read_table
from lbandit_cli.tables.options import TableOptions


def compare(name: str, content: bytes, clean: bytes) -> None:
    Path("table.csv").write_bytes(content)
    Path("clean.csv").write_bytes(clean)
    read = functools.partial(read_table, Path("table.csv"), TableOptions(path="table.csv"))
    ours, theirs = medians(
        lambda: seconds_of(read), lambda: seconds_of(lambda: pd.read_csv("clean.csv")), repeats=3
    )
    report(f"table: {name}", f"{ours:.2f} s", ours / theirs, "pandas")


def tables() -> None:
    block = pd.DataFrame(np.random.default_rng(0).uniform(1, 9000, (10_000, 20))).add_prefix("x")
    header, body = block.to_csv(index=False, float_format="%.6f").encode().split(b"\n", 1)
    clean = header + b"\n" + body * 100
    compare("clean", clean, clean)

    european = clean.replace(b",", b";").replace(b".", b",").replace(b"\n", b"\r\n")
    compare("title, semicolons, decimal commas", b"Prices\r\n\r\n" + european, clean)
    compare("currency signs", header + b"\n" + re.sub(rb"([\d.]+)", rb"$\1", body) * 100, clean)
    grouped = re.sub(rb"(\d)(\d{3}\.)", rb"\1,\2", body.replace(b",", b"\t"))
    compare("thousands separators", header.replace(b",", b"\t") + b"\n" + grouped * 100, clean)

    times = pd.date_range("2000-01-01", periods=10**6, freq="h").astype(str)[::-1]
    rows = (
        b"%s,%s\n" % (t.encode(), row)
        for t, row in zip(times, body.splitlines() * 100, strict=True)
    )
    dated = b"date," + header + b"\n" + b"".join(rows)
    compare("dates, newest first", dated, dated)
