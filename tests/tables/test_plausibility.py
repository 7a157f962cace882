"""Files that were once played wrongly, others of their kinds, and the advice given about them."""

import bz2
import io
import lzma
import re
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io
import yaml
from support import ROOT, lbandit, write
from test_tables import read, refusal, saved, workbook

import lbandit_cli as lb

FILES = ROOT / "tests/fixtures/tables"
PRICES, RETURNS = {"values": "prices"}, {"values": "returns"}
LABELLED = {"values": "labelled"}
WIDE = pd.DataFrame(
    {"AAA": [10, 11, 12.1, 11], "BBB": [200, 190, 209, 220.0]},
    index=pd.date_range("2024-03-04", periods=4, name="date"),
)
LOSSES = 1 - WIDE.to_numpy()[1:] / WIDE.to_numpy()[:-1]
LONG = WIDE.rename_axis(columns="ticker").stack().rename("close").reset_index()


def file(name):
    return (FILES / name).read_bytes()


def advice(message, key):
    """The setting that a message suggests, as a user would paste it."""
    return yaml.safe_load(re.search(rf"`({key}: [^`]+)`", message)[1])


@pytest.mark.portable
@pytest.mark.parametrize(
    ("name", "options", "shape", "regret"),
    [
        ("long-table.csv", PRICES, (3, 2), 0.14978),
        ("long-table.csv", PRICES | {"columns": ["close"]}, (3, 2), 0.14978),
        ("r-row-names.txt", PRICES | {"columns": ["AAA", "BBB"]}, (3, 2), 0.14978),
        ("row-counter.csv", PRICES, (3, 2), 0.14978),
        ("stacked-tables.csv", RETURNS, (6, 2), 4.94975),
        ("stacked-tables.csv", RETURNS | {"missing": "drop"}, (6, 2), 4.94975),
        ("yyyymm-as-coordinate.csv", RETURNS, (6, 2), 4.94975),
        ("volume-as-price.csv", PRICES, (3, 4), 0.0264865),
        (
            "missing-code.csv",
            RETURNS | {"missing": "zero", "missing_values": [-99.99]},
            (4, 2),
            3.53553,
        ),
        ("price-relatives.csv", {"values": "relatives"}, (4, 2), 0.01),
        ("yfinance-header.csv", PRICES | {"columns": ["Close"]}, (3, 1), 0.0105637),
        ("two-digit-years.csv", PRICES, (3, 2), 0.14978),
        ("zipped.csv.zip", PRICES, (3, 2), 0.14978),
        ("matlab.mat", PRICES, (3, 2), 0.14978),
        ("libsvm.txt", LABELLED, (4, 2), 0.1),
        ("weka.arff", LABELLED | {"label": "class"}, (4, 2), 0.1),
        ("quoted-label.csv", LABELLED | {"label": "c3", "positive": "1"}, (4, 2), 0.1),
    ],
)
def test_reference_values(name, options, shape, regret):
    losses = read(file(name), **options).losses
    assert losses.shape == shape
    assert np.linalg.norm(losses.sum(axis=0)) == pytest.approx(regret, rel=2e-5)


def zipped(**members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def dated(*dates):
    return WIDE.set_axis(pd.Index(dates, name="x")).to_csv()


CSV = WIDE.to_csv()
BY_TICKER = LONG.sort_values(["ticker", "date"])
QUOTES = pd.concat(
    {"Close": WIDE, "Volume": WIDE.mul([5, 900, 3, 70], axis=0)}, axis=1, names=["Price", "Ticker"]
)
SAME_PRICES = {
    "long, by ticker": BY_TICKER.to_csv(index=False),
    "long, newest first": LONG[::-1].to_csv(index=False),
    "long, shuffled, with an index": LONG.sample(frac=1, random_state=0).to_csv(),
    "long, with names and volume": BY_TICKER.assign(
        name=BY_TICKER.ticker + " Inc", volume=range(8, 0, -1)
    ).to_csv(index=False),
    "long, by number": LONG.replace({"AAA": "10107", "BBB": "14593"}).to_csv(index=False),
    "long, by round": BY_TICKER.assign(date=[1, 2, 3, 4] * 2)
    .rename(columns={"date": "t"})
    .to_csv(index=False),
    "long, month first": BY_TICKER.assign(
        date=["1/30/2024", "1/31/2024", "2/1/2024", "2/2/2024"] * 2
    ).to_csv(index=False),
    "several tickers": QUOTES.to_csv(),
    "by ticker, then field": QUOTES.swaplevel(axis=1).sort_index(axis=1).to_csv(),
    "units": CSV.replace("BBB\n", "BBB\n,USD,USD\n"),
    "few units": CSV.replace("BBB\n", "BBB\n,,EUR\n"),
    "a footer": CSV + "\nCopyright 2024, all rights reserved\n",
    "a header again": CSV + CSV,
    "a wider, longer table": CSV + "\nMore\ndate,a,b,c\n" + "2020-01-01,1,2,3\n" * 30,
    "row names": "AAA,BBB\n" + WIDE.set_axis([17, 3, 0.5, 9]).to_csv(header=False),
    "a counter that falls": WIDE.reset_index(drop=True).assign(k=[4, 3, 2, 1]).to_csv(index=False),
    "years": dated(1998, 1999, 2000, 2001),
    "yyyymm, newest first": WIDE.set_axis(pd.Index([202311, 202312, 202401, 202402], name="x"))[
        ::-1
    ].to_csv(),
    "mmyyyy": dated("112023", "122023", "012024", "022024"),
    "yymmdd": dated(991230, 991231, "000103", "000104"),
    "two-digit years": dated("31-Dec-55", "31-Dec-68", "31-Dec-69", "31-Dec-01"),
    "stooq": "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>,<VOL>,<OPENINT>\n"
    + "".join(f"A.US,D,{t:%Y%m%d},000000,{a},{b},{t.day**5},0\n" for t, a, b in WIDE.itertuples()),
    "bz2": bz2.compress(CSV.encode()),
    "xz": lzma.compress(CSV.encode()),
    "zip from a Mac": zipped(**{"t.csv": CSV, "__MACOSX/._t.csv": "x", "README.txt": "Prices"}),
    "npz": saved(lambda f: np.savez_compressed(f, prices=WIDE)),
    "mat": saved(lambda f: scipy.io.savemat(f, {"p": WIDE.to_numpy(), "n": 4, "about": "text"})),
}


@pytest.mark.portable
@pytest.mark.parametrize("content", SAME_PRICES.values(), ids=SAME_PRICES)
def test_the_same_prices_in_another_layout(content):
    assert np.array_equal(read(content, **PRICES).losses, LOSSES)


@pytest.mark.parametrize("form", ["to_parquet", "to_feather"])
def test_arrow_formats_and_their_extra(form):
    pytest.importorskip("pyarrow")
    content = saved(getattr(LONG, form))
    assert np.array_equal(read(content, **PRICES).losses, LOSSES)
    write("without/pyarrow.py", "raise ImportError")
    write("c.yaml", "adversary: {losses: {kind: replay, path: t.csv}}\nlearners: {a: zero}")
    assert "[arrow]" in lbandit("check", "c.yaml", status=2, env={"PYTHONPATH": "without"}).stderr


def played(data, **options):
    losses = {"kind": "replay", "data": data} | options
    return lb.run({"adversary": {"losses": losses}, "learners": {"idle": "zero"}}, seeds=1)


@pytest.mark.parametrize(
    "data", [WIDE[::-1], BY_TICKER, LONG.set_index(["date", "ticker"]), QUOTES, WIDE.to_numpy()]
)
def test_data_gets_the_checks_of_a_file_and_is_left_alone(data):
    before = data.copy()
    results = played(data, **PRICES)
    assert results.trials.regret.item() == pytest.approx(0.14978, rel=2e-5)
    assert "3 rounds" in repr(results) and np.array_equal(data, before)


def test_bad_data_is_refused_and_returns_are_not_negated_in_place():
    with pytest.raises(lb.InputError, match="adversary.losses.data: row 2.*missing_values"):
        played(pd.DataFrame({"a": [1, -999, 2.0]}))
    played(returns := np.ones((3, 2)), **RETURNS)
    assert (returns == 1).all()


@pytest.mark.parametrize("rows", [6, 500])
def test_a_second_table_anywhere_ends_the_first_and_the_advice_reaches_it(rows):
    first = ",a,b\n" + "".join(
        f"{1950 + i // 12}{1 + i % 12:02},0.5,{i % 7}\n" for i in range(rows)
    )
    for second, expected in [(",a,b\n1,3,4\n2,5,6\n", 2), (",a,b,c\n1,3,4,9\n2,5,6,9\n", 3)]:
        content = f"Made up, for a test.\n\n{first}\n Annual factors: January-December\n{second}"
        table = read(content, missing="drop")
        assert table.losses.shape == (rows, 2)
        below = read(content, **advice(" ".join(table.notes), "skip_rows")).losses
        assert below.tolist() == [[3, 4, 9][:expected], [5, 6, 9][:expected]]


@pytest.mark.parametrize("row", ["oops,oops", "#DIV/0!,#REF!", "inf,-inf", ",oops", "oops,"])
def test_a_spoiled_row_does_not_end_the_table(row):
    content = f"a,b\n1.5,2\n3,4\n{row}\n5,6\n"
    assert "row 4" in refusal(content)
    assert read(content, missing="drop").losses.tolist() == [[1.5, 2], [3, 4], [5, 6]]


@pytest.mark.parametrize("codes", [[-99.99], [-999], [-9999.9], [99999], [-999, -99.99]])
def test_the_advice_on_codes(codes):
    content = "a,b\n1.5,2\n-3,4\n" + "".join(f"{code},1\n" for code in codes) + "0.5,-2\n"
    message = refusal(content)
    mended = read(content, **advice(message, "missing_values"), missing="drop")
    assert mended.losses.tolist() == [[1.5, 2], [-3, 4], [0.5, -2]]
    assert read(content, missing_values=[]).losses[2, 0] == codes[0]


@pytest.mark.parametrize("column", [[-99.99, -80, 60, -20, 90], [99.99, 101, 100.5, 102, 99.995]])
def test_nines_among_their_like_are_values(column):
    assert read("a\n" + "\n".join(map(str, column))).losses.ravel().tolist() == column


@pytest.mark.parametrize("values", ["returns", "prices"])
def test_the_advice_on_relatives(values):
    notes = " ".join(read(file("price-relatives.csv"), values=values).notes)
    assert read(file("price-relatives.csv"), **advice(notes, "values")).losses[0, 1] == 1 - 0.99
    assert read("a,b\n1.5,\n1,0.5\n", values="relatives", missing="zero").losses[0, 1] == 0
    assert read("a\n2\n", values="rewards").losses.item() == -2


@pytest.mark.parametrize(
    "content",
    [
        "".join(f"{key},0.5,{i / 8}\n" for i, key in enumerate([1000025, 1002945, 1015425, 61634])),
        "".join(f"{i},0.5,{i / 8}\n" for i in range(4)),
        "who,a,b\n" + "".join(f"{key},0.5,{i / 8}\n" for i, key in enumerate("wxyz")),
    ],
    ids=["an ID", "a counter", "text"],
)
def test_the_advice_on_a_column_that_is_no_coordinate(content):
    try:
        message = " ".join(read(content).notes)
    except lb.InputError as error:
        message = str(error)
    mended = read(content, **advice(message, "columns"))
    assert mended.losses.tolist() == [[0.5, i / 8] for i in range(4)] and not mended.notes


def test_the_advice_on_repeated_dates():
    unnamed = LONG.drop(columns="ticker").to_csv(index=False)
    assert read(unnamed, **advice(refusal(unnamed), "pivot")).losses.shape == (8, 1)
    two = LONG.assign(lot=list("xyyxxyyx")).to_csv(index=False)
    assert "ticker, lot" in refusal(two, **PRICES)
    assert np.array_equal(read(two, **PRICES, pivot="ticker", columns="close").losses, LOSSES)
    assert np.array_equal(
        read(BY_TICKER.to_csv(index=False), **PRICES, order="file").losses, LOSSES
    )


def test_a_ticker_that_starts_late_is_a_gap():
    content = BY_TICKER[1:].to_csv(index=False)
    assert "column 'AAA'" in refusal(content, **PRICES)
    assert np.array_equal(read(content, **PRICES, missing="drop").losses, LOSSES[1:])


def test_labelled_rows_may_share_a_date():
    content = "date,x,y\n2024-01-01,1,a\n2024-01-01,2,b\n2024-01-02,3,a\n2024-01-02,4,b\n"
    assert read(content, **LABELLED, label="y").losses.ravel().tolist() == [1, -2, 3, -4]


def test_the_advice_on_order_and_on_formats():
    ambiguous = "d,a\n01/02/2024,1\n02/01/2024,2\n"
    assert read(ambiguous, **advice(refusal(ambiguous), "order")).losses.tolist() == [[1], [2]]
    assert read(
        file("libsvm.txt"), **advice(refusal(file("libsvm.txt")), "values")
    ).losses.shape == (4, 2)
    both = zipped(**{"x.csv": "a\n1\n", "y.csv": "a\n2\n"})
    assert "x.csv, y.csv" in refusal(both) and read(both, sheet="y").losses.item() == 2


def test_a_formula_with_no_value_stops_the_run_if_it_is_used():
    content = workbook([["a", "b"], [1.5, "=A2*2"], [2.5, "=A3*2"]])
    assert "row 2, column 'b': the formula" in refusal(content, missing="zero")
    assert read(content, columns="a").losses.tolist() == [[1.5], [2.5]]


def test_libsvm_is_sparse_and_limited():
    table = read("+1 3:2 # first\n-1 1:0.5\n+1\n", **LABELLED)
    assert table.losses.tolist() == [[0, 0, -2], [0.5, 0, 0], [0, 0, 0]]
    assert "above the limit" in refusal("1 1:1 3000000000:1\n", **LABELLED)
    assert "larger than the limit" in refusal("1 99999:1\n" * 10_000, **LABELLED)


def test_nothing_is_unpickled():
    assert "pickle" in refusal(saved(WIDE.to_pickle))
    assert "npy" in refusal(saved(lambda f: np.savez(f, a=np.array([{}]))))


def test_every_run_says_what_it_plays_and_a_tilde_is_home(tmp_path):
    shutil.copy(FILES / "volume-as-price.csv", "t.csv")
    write(
        "c.yaml",
        "adversary: {losses: {kind: replay, path: ~/t.csv, values: prices}}\nlearners: {a: zero}",
    )
    done = lbandit(
        "run", "~/c.yaml", "--out=~/x", "--quiet", "--no-plot", env={"HOME": str(tmp_path)}
    )
    (line,) = (line for line in done.stderr.splitlines() if line.startswith("Playing"))
    for words in ("3 rounds, 2024-03-04 to 2024-03-07", "Low, Close;", "Volume (no price)", "G = "):
        assert words in line
    lbandit("plot", "~/x", "--out=~/f.png", env={"HOME": str(tmp_path)})
    assert (tmp_path / "f.png").exists() and not (tmp_path / "~").exists()
