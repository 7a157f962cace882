"""The rules that stand in the place of guesses: prices, headers, types, indexes and formats."""

import decimal
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io
from test_plausibility import PRICES, advice
from test_tables import read, refusal, saved, workbook

from lbandit_cli.common.errors import InputError
from lbandit_cli.tables.losses import take_table
from lbandit_cli.tables.options import TableOptions

RNG = np.random.default_rng(0)
DAYS = pd.date_range("2024-03-04", periods=30, name="date")
MATRIX = np.array([[0.5, -1.5, 2.5], [1.5, 0.25, -0.5], [-0.75, 1.25, 0.5], [0.1, 0.2, 0.3]])
BODY = "".join(",".join(map(str, row)) + "\n" for row in MATRIX)


def walk(level, move=0.01):
    return level * np.exp(np.cumsum(RNG.normal(0, move, len(DAYS))))


def taken(data, **options):
    return take_table(data, TableOptions.parse({"path": "<data>", **options}))


@pytest.mark.parametrize(
    ("prices", "others"),
    [
        (["Open", "Adj Close"], ["No. of Trades", "Market Cap", "Open Interest"]),
        (["Close/Last", "open_usd"], ["anything"]),
        (["Opening price", "High (EUR)"], ["Close volume"]),
    ],
)
def test_beside_a_quote_nothing_else_is_a_price(prices, others):
    frame = pd.DataFrame({n: walk(40) for n in prices} | {n: walk(9e5) for n in others}, DAYS)
    table = read(frame.to_csv(), **PRICES)
    assert table.names == prices and others[0] in " ".join(table.notes)


def test_a_ticker_called_low_is_no_quote():
    frame = pd.DataFrame({name: walk(40) for name in ("AAPL", "LOW", "OPEN")}, DAYS)
    assert (table := read(frame.to_csv(), **PRICES)).names == list(frame) and not table.notes


def test_moves_that_dwarf_the_others_are_left_out_or_named():
    frame = pd.DataFrame({"a": walk(40), "b": walk(9)}, DAYS)
    table = taken(frame.assign(x=walk(1e4, 0.6), y=walk(50, 0.5)), **PRICES)
    assert table.names == ["a", "b"] and "'x', 'y'" in table.notes[0]
    table = taken(frame.assign(coin=walk(1e4, 0.1)), **PRICES)
    assert len(table.names) == 3 and advice(table.notes[0], "columns") == {"columns": ["a", "b"]}


@pytest.mark.parametrize("above", ["", "GDP,GDP,GDP\n"])
@pytest.mark.parametrize("first", ["2019,2020,2021", "14593,10107,93436", "1,5,10"])
def test_a_first_row_unlike_the_rest_is_a_question(above, first):
    content = f"{above}{first}\n{BODY}"
    names, data = refusal(content).split("if data")
    table = read(content, **advice(names, "header"), **advice(names, "skip_rows"))
    assert table.names == first.split(",") and np.array_equal(table.losses, MATRIX)
    assert len(read(content, **advice(data, "header")).losses) == 5


def test_years_beside_names_are_asked_about_before_the_columns_are():
    content = "Country,Code,2019,2020\nAruba,ABW,1999,2.5\nChad,TCD,7,\nPeru,PER,3,4\n"
    assert "`header: true`" in refusal(content)


def test_a_short_row_of_units_is_no_header():
    content = "A station\n  yyyy  mm  tmax  af  rain\n        degC  days  mm\n"
    content += "  2001  1  7.5  9  60.5\n  2001  2  8.5  6  41.0\n"
    assert read(content, columns="af").losses.tolist() == [[9], [6]]
    assert "no such column" in refusal(content, columns="days")


def test_typed_values_stay_and_text_follows_the_same_rules_everywhere():
    rows = [["a", 0.5], [1.125, "1.250,5"], [-1e-7, "2,25"], ["3,5", 1234.567]]
    expected = [[1.125, 1250.5], [-1e-7, 2.25], [3.5, 1234.567]]
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    frame.iloc[0, 0] = decimal.Decimal("1.125")
    for options in ({"header": True}, {"header": True, "decimal": "comma"}):
        assert read(workbook(rows), **options).losses.tolist() == expected
        assert taken(frame, **options).losses.tolist() == expected
    assert read(workbook(rows), header=True).names == ["a", "0.5"]
    with pytest.raises(InputError, match="decimal: comma"):
        taken(pd.DataFrame({"a": ["1,234", "2,345"]}))


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(2024, 2020, -1, name="year"),
        pd.RangeIndex(2020, 2000, -5),
        pd.RangeIndex(3, -1, -1, name="t"),
        pd.period_range("2024-01-01", periods=4, freq="W")[::-1],
        pd.timedelta_range("0s", periods=4, freq="7h")[::-1],
    ],
    ids=repr,
)
def test_an_index_that_tells_time_orders_the_rows(index):
    table = taken(pd.DataFrame(MATRIX, index))
    assert np.array_equal(table.losses, MATRIX[::-1]) and "newest first" in table.notes[0]
    assert np.array_equal(taken(pd.DataFrame(MATRIX)[::-1]).losses, MATRIX[::-1])


def with_stored(values, asks):
    source = zipfile.ZipFile(io.BytesIO(workbook([["a", "b"], [1.5, "=A2"], [0, "=A3"]])))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as target:
        for name in source.namelist():
            content = source.read(name).decode().replace('OnLoad="1"', f'OnLoad="{asks:d}"')
            for cell, value in zip(("A2", "A3"), values, strict=True):
                content = content.replace(f"<f>{cell}</f>", f"<f>{cell}</f><v>{value}</v>")
            target.writestr(name, content.replace("<v />", "").replace("<v></v>", ""))
    return stream.getvalue()


def test_zeros_that_stand_in_for_formulas_stop_the_run():
    assert "never computed" in refusal(with_stored([0, 0], asks=True))
    assert read(with_stored([1.5, 0], asks=True)).losses.tolist() == [[1.5, 1.5], [0, 0]]
    assert read(with_stored([0, 0], asks=False)).losses.tolist() == [[1.5, 0], [0, 0]]


def mat(variables, **options):
    return saved(lambda file: scipy.io.savemat(file, variables, **options))


def test_mat_files():
    content = mat({"data": {"X": MATRIX, "about": "text"}, "dims": [4, 3]})
    assert "data.X, dims" in refusal(content)
    assert np.array_equal(read(content, sheet="data.X").losses, MATRIX)
    names = np.array(["a", "b"], dtype=object)
    for other in (mat({"X": MATRIX}, format="4"), mat({"X": MATRIX, "names": names})):
        assert np.array_equal(read(other).losses, MATRIX)
    hidden = mat({"x" * 22: np.arange(9, dtype=np.uint8)})
    assert "no array" in refusal(hidden.replace(b"x" * 22, b"__function_workspace__"))


ARFF = """% A comment
@RELATION r
@attribute id string
@attribute when date "yyyy-MM-dd"
@attribute "a b" numeric
@attribute class {ok,'not, ok'}
@data
'it\\'s', 2024-01-02, 0.5, ok
y,2024-01-03,1.125,'not, ok' % late
{0 z, 1 2024-01-04, 2 -2}
"""


def test_arff_is_read_as_its_format_says():
    options = {"values": "labelled", "label": "class", "columns": "a b", "decimal": "comma"}
    assert read(ARFF, **options).losses.ravel().tolist() == [-0.5, 1.125, 2]
    assert "row 9 has 5 cells, not 4" in refusal(ARFF.replace("1.125", "1,125"), **options)
    assert "row 8, column 'a b'" in refusal(ARFF.replace("0.5", "?"), **options)
