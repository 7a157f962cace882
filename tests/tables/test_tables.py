import datetime
import gzip
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from support import lbandit, write

from lbandit_cli.common import limits
from lbandit_cli.common.errors import InputError
from lbandit_cli.config.loading import load_experiment
from lbandit_cli.tables import cells
from lbandit_cli.tables.losses import read_table
from lbandit_cli.tables.options import TableOptions
from lbandit_cli.tables.spelling import parse_numbers, ungrouped

VALUES = [[0.5, -1234.25], [-0.25, 2.0], [0.125, 3.5], [1.5, -0.75]]
CLEAN = "a,b\n0.5,-1234.25\n-0.25,2\n0.125,3.5\n1.5,-0.75\n"
ROWS = CLEAN.splitlines()[1:]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def read(content, **options):
    return read_table(write("t.csv", content), TableOptions.parse({"path": "t.csv", **options}))


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        read(content, **options)
    return str(caught.value)


def with_first_column(name, firsts):
    return f"{name},a,b\n" + "".join(f'"{c}",{row}\n' for c, row in zip(firsts, ROWS, strict=True))


def saved(save):
    save(stream := io.BytesIO())
    return stream.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return saved(book.save)


DAYS = [datetime.datetime(2023, 12, 30) + datetime.timedelta(days=9 * i) for i in range(4)]
VARIANTS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "comma and space": CLEAN.replace(",", ", "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": SEMICOLONS,
    "decimal commas and spaces": SEMICOLONS.replace(";", " "),
    "quoted decimal commas": '"' + SEMICOLONS.replace(";", '","').replace("\n", '"\n"')[:-1],
    "thousands": CLEAN.replace("-1234.25", '"-1,234.25"'),
    "thousands points": SEMICOLONS.replace("1234", "1.234"),
    "thousands spaces": SEMICOLONS.replace("1234", "1\u202f234"),
    "thousands apostrophes": CLEAN.replace("1234", "1'234"),
    "percent": "a,b\n50%,-123425%\n-25%,200%\n12.5 %,350%\n150%,-75%\n",
    "dollars": 'a,b\n$0.50,"-$1,234.25"\n-$0.25,$2\n$0.125,$3.50\n$1.5,($0.75)\n',
    "euros in a code page": SEMICOLONS.replace("5\n", "5 €\n").encode("cp1252"),
    "minus sign": CLEAN.replace("-", "\N{MINUS SIGN}"),
    "windows": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": CLEAN.replace("\n", "\r"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "title": "Losses of 2024\n\n" + CLEAN,
    "title with cells": "Report,\nRows:,4\n" + CLEAN,
    "sep line": "sep=;\n" + SEMICOLONS,
    "no header": CLEAN[4:],
    "title and no header": "Losses\n" + CLEAN[4:],
    "savetxt": saved(lambda f: np.savetxt(f, VALUES, header="a b")),
    "empty rows": "\n" + CLEAN.replace("2\n", "2\n\n,\n") + ",\n\n",
    "empty columns": "".join(f",{line.replace(',', ',,')},\n" for line in CLEAN.splitlines()),
    "pandas index": pd.DataFrame(VALUES, columns=["a", "b"]).to_csv(),
    "pandas index twice": ",Unnamed: 0,a,b\n"
    + "".join(f"{i},{i},{r}\n" for i, r in enumerate(ROWS)),
    "pandas numbered columns": pd.DataFrame(VALUES).to_csv(),
    "pandas numbered columns, no index": pd.DataFrame(VALUES).to_csv(index=False),
    "r row names": "a,b\n" + "".join(f'"{i + 1}",{row}\n' for i, row in enumerate(ROWS)),
    "named index": with_first_column("id", [4, 9, 2, 1]),
    "years": with_first_column("Year", range(2020, 2024)),
    "odd names": CLEAN.replace("a,b", '"p; €, ""net""\n(%)",学习 器'),
    "repeated names": CLEAN.replace("a,b", "a,a"),
    "gzip": gzip.compress(SEMICOLONS.encode()),
    "npy": saved(lambda f: np.save(f, np.asfortranarray(VALUES, dtype=">f4"))),
    "xlsx": workbook(
        [["Title"], [], ["when", "a", "b"], *([d, *v] for d, v in zip(DAYS, VALUES, strict=True))]
    ),
}


@pytest.mark.portable
@pytest.mark.parametrize("content", VARIANTS.values(), ids=VARIANTS)
def test_an_ordinary_file_is_the_clean_one(content):
    assert read(content).losses.tolist() == VALUES


SPELLINGS = [
    *("%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%m/%d/%y", "%Y%m%d", "%d-%b-%y"),
    *("%b %d, %Y", "%d %B %Y", "%A, %B %d, %Y", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S.%f+01:00"),
    *("%m/%d/%Y %I:%M %p", "%Y年%m月%d日", "%s"),
]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_dates_are_left_out_and_played_oldest_first(spelling):
    header, *rows = with_first_column("x", [d.strftime(spelling) for d in DAYS]).splitlines()
    assert read("\n".join([header, *rows])).losses.tolist() == VALUES
    assert read("\n".join(rows)).losses.tolist() == VALUES
    table = read("\n".join([header, *reversed(rows)]))
    assert table.losses.tolist() == VALUES and "newest first" in table.notes[0]
    assert read("\n".join([header, *reversed(rows)]), order="file").losses.tolist() == VALUES[::-1]


@pytest.mark.parametrize(
    ("names", "spelling"),
    [
        ("day,month,year", "%d,%m,%Y"),
        ("time,date", "%H:%M,%d.%m.%Y"),
        ("date,time", "2024-01-01,10:%M"),
    ],
)
def test_a_date_spread_over_columns(names, spelling):
    moments = [day.replace(minute=i, hour=9 - i) for i, day in enumerate(DAYS)]
    rows = [f"{m.strftime(spelling)},{row}" for m, row in zip(moments, ROWS, strict=True)]
    for ordered in (rows, rows[::-1]):
        assert read("\n".join([f"{names},a,b", *ordered])).losses.tolist() == VALUES


@given(st.text("0123456789,.-", min_size=1, max_size=11), st.sampled_from(",\t"))
@example("1,234,567.5", ",")
@example("1234,567", "\t")
@example("0,123", "\t")
@example("1.5,123", ",")
@example("12,34,567", "\t")
def test_taking_out_separators_changes_no_cells_meaning(cell, delimiter):
    before, quoted = f'5{delimiter}678{delimiter}"', f'"{delimiter}123\n'
    rewritten = ungrouped(f"{before}{cell}{quoted}".encode(), ",", delimiter).decode()
    assert rewritten.startswith(before) and rewritten.endswith(quoted)
    np.testing.assert_equal(*parse_numbers([cell, rewritten.split('"')[1]], "."))


def test_a_long_file_is_read_in_pieces_as_if_whole(monkeypatch):
    monkeypatch.setattr(cells, "_PIECE_BYTES", 50)
    monkeypatch.setattr(cells, "_PIECE_BYTES_PER_COLUMN", 1)
    assert read(CLEAN + "\n" * 200 + CLEAN[4:] * 100).losses.tolist() == VALUES * 101
    for row in range(302, 330):
        assert f"row {row} has 3 cells" in refusal("a;b\n" + "1;2\n" * (row - 2) + "1;2;3\n4;5\n")


@pytest.mark.portable
def test_floats_are_read_exactly():
    values = np.random.default_rng(0).standard_normal((500, 3)) * [1, 1e150, 1e-150]
    assert np.array_equal(read(pd.DataFrame(values).to_csv()).losses, values)


def test_the_four_kinds_of_values():
    text = "a,b\n2,10\n3,5\n"
    assert read(text, values="returns").losses.tolist() == [[-2, -10], [-3, -5]]
    assert read(text, values="prices").losses.tolist() == [[-0.5, 0.5]]
    assert read(text, values="labelled", label="a").losses.tolist() == [[10], [-5]]
    assert read(text, columns=["B", "a"]).losses.tolist() == [[10, 2], [5, 3]]


@pytest.mark.parametrize(
    "classes", ["0 1 1.0", "-1 +1 1", "no yes Yes", "False True True", "ham spam spam"]
)
def test_labels(classes):
    text = "x,y\n" + "".join(f"0.5,{name}\n" for name in classes.split())
    assert read(text, values="labelled", label="y").losses.ravel().tolist() == [0.5, -0.5, -0.5]
    flipped = read(text, values="labelled", label="y", positive=classes.split()[0])
    assert flipped.losses.ravel().tolist() == [-0.5, 0.5, 0.5]


def test_a_label_is_found_in_the_code_page_that_spells_it():
    assert (
        read(
            "x;класс\n0,5;да\n".encode("cp1251"), values="labelled", label="класс", positive="да"
        ).losses
        == -0.5
    )


@pytest.mark.parametrize(
    ("missing", "values", "expected"),
    [
        ("drop", "losses", [[2, 4], [1, 8]]),
        ("zero", "losses", [[2, 4], [4, 0], [1, 8]]),
        ("previous", "losses", [[2, 4], [4, 4], [1, 8]]),
        ("drop", "prices", [[0.5, -1]]),
        ("previous", "prices", [[-1, 0], [0.75, -1]]),
    ],
)
def test_the_ways_out_of_a_missing_cell(missing, values, expected):
    table = read("a,b\n2,4\n4,n/a\n1,8\n", missing=missing, values=values)
    assert table.losses.tolist() == expected and "row 3, column 'b'" in table.notes[0]


LONG = "a;b\n" + "1;2\n" * 300


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("Title\n\na,b\n1,2\n\n3,\n", {}, "row 6, column 'b': the cell is empty"),
        ("a,b\n1.5,oops\n3,4\n5,6\n", {}, "row 2, column 'b': 'oops'"),
        ("1.5,oops\n3,4\n5,6\n", {}, "row 1, column 'c2'"),
        ("a,b\n1,inf\n3,4\n", {}, "row 2, column 'b'"),
        ("a,b\n1,2\n3\n4,5\n", {}, "row 3, column 'b'"),
        ("a,b\n1,2\n3,4,5\n6,7\n8,9\n", {}, "row 3 has more cells"),
        (LONG + "1;2;3\n", {}, "row 302 has 3 cells"),
        ("a;b\n0.5;1\n0.25;1,5\n", {}, "row 3, column 'b': '1,5'"),
        ("a,b\n1,2\n0,3\n", {"values": "prices"}, "row 3, column 'a': a price must be above zero"),
        ("a,b\n1,2\n", {"values": "prices"}, "no round"),
        ("a,name\n1,x\n2,y\n", {"missing": "zero"}, "`columns:`"),
        ("x,y\n1,a\n2,b\n3,c\n", {"values": "labelled", "label": "y"}, "a, b, c"),
        (CLEAN, {"columns": ["aa"]}, "did you mean 'a'"),
        ("a;b\n1,234;5\n2,345;6\n", {}, "decimal: comma"),
        ("a;b\n1.234;5\n987;6\n", {}, "decimal: point"),
        (LONG + "1,234;5\n", {}, "row 302, column 'a'"),
        ("0,5\n1,25\n", {}, "decimal: comma"),
        ("a,b\n0,5,1,5\n2,5,3,5\n", {}, "quote numbers"),
        ("0,1,2\n5,3,1\n", {}, "header: true"),
        ("".join(f"{i},{row}\n" for i, row in enumerate(ROWS)), {}, "index"),
        ("d,a\n01/02/2024,1\n02/01/2024,2\n", {}, "order: file"),
        (
            "d,a\n2024-01-01,1\n2024-01-02,2\nTotal,3\n",
            {},
            "row 4, column 'd': 'Total' is not a date",
        ),
        ("", {}, "is empty"),
        ("a,b\n", {}, "no numbers"),
        (gzip.compress(CLEAN.encode())[:-9], {}, "damaged gzip"),
        (saved(lambda f: np.save(f, np.array([{}]))), {}, "npy"),
        (saved(lambda f: np.save(f, [[1, np.nan]])), {}, "row 1, column 'c2'"),
        (workbook([[1, 2]], [[3, 4]]), {}, "sheet:"),
    ],
    ids=range(28),
)
def test_a_fault_is_named(content, options, words):
    assert words in refusal(content, **options)


@pytest.mark.parametrize(
    ("content", "options", "last_row"),
    [
        ("a;b\n1,234;5\n", {"decimal": "comma"}, [1.234, 5]),
        ("a;b\n1,234;5\n", {"decimal": "point"}, [1234, 5]),
        ("0,5\n1,25\n", {"decimal": "comma"}, [1.25]),
        ("0,5\n1,25\n", {"delimiter": ","}, [1, 25]),
        ("loss\n0,5\n1,25\n", {}, [1.25]),
        (LONG + "1,5;5\n", {}, [1.5, 5]),
        ("a,b\n" + "1.5,2\n" * 300_000 + '$3,"1,000"\n', {}, [3, 1000]),
        ("time,b\n5,1\n3,2\n4,3\n", {}, [4, 3]),
        (workbook([[1, 2]], [[3, 4]]), {"sheet": "Sheet2"}, [3, 4]),
    ],
    ids=range(9),
)
def test_what_settles_an_ambiguity(content, options, last_row):
    assert read(content, **options).losses[-1].tolist() == last_row


def test_a_gzip_file_is_limited_by_its_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_BYTES", 10_000)
    assert "larger than the limit" in refusal(gzip.compress(b"1,2\n" * 10_000))


CONFIG = (
    "seeds: 2\nadversary: {losses: {kind: replay, path: t.csv}}\nlearners: {a: path_adaptive}\n"
)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("dimension=3", "t.csv has 2 coordinates"),
        ("horizon=5", "only 4 rounds"),
        ("loss_bound=10", r"row 2 \(largest in column 'b'\)"),
    ],
)
def test_a_config_that_contradicts_its_table(setting, words):
    write("t.csv", CLEAN)
    with pytest.raises(InputError, match=words):
        load_experiment(write("c.yaml", CONFIG), sets=[setting])


@pytest.mark.parametrize("cell", ["0", "2.5", "1e150", "1e-150"])
def test_constant_tables_give_finite_results(cell):
    write("t.csv", "a,b\n" + f"{cell},{cell}\n" * 50)
    lbandit("run", write("c.yaml", CONFIG), "--no-plot")
    summary = pd.read_csv("results/c/summary.csv").select_dtypes("number")
    assert np.isfinite(summary).all(axis=None)


def test_check_says_how_the_table_was_read():
    write("sub/t.csv", "day,a,b\n2024-01-02,3,4\n2024-01-01,0,1\n")
    done = lbandit("check", write("sub/c.yaml", CONFIG))
    for words in ("2 rows", "columns used: a, b", "left out: day (dates)", "G = 5.0"):
        assert words in done.stdout
    assert "newest first" in done.stderr
