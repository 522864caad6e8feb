import gzip
import sys
from collections import Counter
from datetime import date, datetime, timedelta
from io import BytesIO, StringIO

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas import Timestamp

from mocd import read_graph, read_snapshots

pytestmark = pytest.mark.filterwarnings("error")

TEXT = (
    "source,target,date,weight\na,b,2020-01-15,2\nb,c,2020-03-01,3\nc,b,2020-03-31,1\n"
)
EXPECTED = {
    Timestamp("2020-01-01"): {("a", "b"): 2},
    Timestamp("2020-02-01"): {},
    Timestamp("2020-03-01"): {("b", "c"): 4},
}


def weights_of(graph):
    entries = graph.adjacency.tocoo()
    triples = zip(entries.row, entries.col, entries.data, strict=True)
    arcs = {(graph.nodes[i], graph.nodes[j]): weight for i, j, weight in triples}
    return {(a, b): w for (a, b), w in arcs.items() if graph.directed or a <= b}


def read(data, *args, **options):
    data = StringIO(data) if isinstance(data, str) else data
    snapshots = read_snapshots(data, *args, **options)
    return {start: weights_of(graph) for start, graph in snapshots.items()}


def table_of(times):
    steps = np.arange(len(times))
    return pd.DataFrame({"source": steps, "target": steps + 1, "when": times})


def starts(times, window=None, **options):
    return list(read_snapshots(table_of(times), "when", window, **options))


@pytest.mark.parametrize("time", [None, "date", 2])
@pytest.mark.parametrize("form", ["text", "gzip", "excel", "parquet", "frame", "dict"])
def test_every_source_gives_the_same(form, time):
    frame, file = pd.read_csv(StringIO(TEXT), parse_dates=["date"]), BytesIO()
    if form in ("excel", "parquet"):
        pytest.importorskip({"excel": "openpyxl", "parquet": "pyarrow"}[form])
        getattr(frame, f"to_{form}")(file, index=False)
    data = {
        "text": TEXT,
        "gzip": BytesIO(gzip.compress(TEXT.encode())),
        "frame": frame,
        "dict": frame.to_dict("list"),
    }.get(form, BytesIO(file.getvalue()))
    assert read(data, time, "month") == EXPECTED


@pytest.mark.parametrize("place", range(4))
def test_the_time_is_no_end_and_no_weight(place):
    rows = [[1, 2, 5], [2, 3, 7]]
    for time, row in enumerate(rows, 1):
        row.insert(place, time)
    text = "".join(" ".join(map(str, row)) + "\n" for row in rows)
    np.save(file := BytesIO(), rows)
    assert read(rows, place) == {1: {(1, 2): 5}, 2: {(2, 3): 7}}
    assert read(BytesIO(file.getvalue()), place) == read(rows, place)
    assert read(text, place) == {1: {("1", "2"): 5}, 2: {("2", "3"): 7}}


def test_times_in_an_index_and_repeated_headers():
    frame = pd.read_csv(StringIO(TEXT), parse_dates=["date"], index_col="date")
    assert read(frame, window="month") == read(frame, "date", "month") == EXPECTED
    twice = read("from,to,day\na,b,1\nfrom,to,day\nb,c,2\n")
    assert twice == {1: {("a", "b"): 1}, 2: {("b", "c"): 1}}


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *(
            (written, "2020-02-13")
            for written in [
                "2020-02-13",
                "2020/2/13",
                "13 February 2020",
                "Feb 13, 2020",
                "Thursday, 13th of Feb. 2020",
                "13-Feb-20",
                "13/02/2020",
                "02/13/2020",
                "13.02.2020",
                "2/13/20",
                "20200213",
            ]
        ),
        ("2020-03", "2020-03-01"),
        ("March 2020", "2020-03-01"),
        ("2020Q2", "2020-04-01"),
        ("2020-W02", "2020-01-06"),
        ("2/13/2020 12:05 AM", "2020-02-13 00:05"),
        ("20200213T093000Z", "2020-02-13 09:30Z"),
        ("20200213093000", "2020-02-13 09:30"),
        ("2020-02-13T09:30:01.25+05:30", "2020-02-13 09:30:01.25+05:30"),
        ("Thu, 13 Feb 2020 09:30:00 -0800 (PST)", "2020-02-13 17:30Z"),
        ("Thu Feb 13 09:30:00 EST 2020", "2020-02-13 14:30Z"),
        ("3 March 1620", "1620-03-03"),
        (date(2020, 2, 13), "2020-02-13"),
        (pd.Period("2020Q2"), "2020-04-01"),
    ],
)
def test_dates_as_people_write_them(written, meant):
    assert starts([written]) == [Timestamp(meant)]
    assert list(read(table_of([written]).to_csv(index=False))) == [Timestamp(meant)]


@pytest.mark.parametrize("dtype", ["category", "string", "object", "M8[s]"])
def test_types_of_column(dtype):
    times = pd.Series(["2020-01-02", "2020-01-01"]).astype(dtype)
    assert starts(times, "day") == [Timestamp("2020-01-01"), Timestamp("2020-01-02")]


def test_one_order_of_day_and_month():
    assert starts(["01/02/2020"] * 600 + ["13/02/2020"])[0] == Timestamp("2020-02-01")
    assert starts(["01/02/2020", "02/13/2020"])[0] == Timestamp("2020-01-02")
    assert starts(["02/02/2020"]) == [Timestamp("2020-02-02")]
    for pattern in "%d.%m.%Y", "%d.%m.%Y %H:%M":
        found = starts(["01.02.2020 10:30"], date_format=pattern)
        assert found == [Timestamp("2020-02-01 10:30")]


@pytest.mark.parametrize(
    ("times", "window", "message"),
    [
        (["01/01/2020", "01/02/2020"], None, "row 1.*could be swapped.*date_format"),
        (["13/02/2020", "02/13/2020"], None, "two orders.*row 0.*row 1"),
        (["2020-01-01", "soon"], None, "row 1.*'soon'.*cannot be read"),
        (["2020-01-01", "2020-02-30"], None, "row 1.*'2020-02-30'"),
        (["10:30"], None, "row 0.*'10:30'"),
        ([20200101, 20200231], None, "row 1.*'20200231'"),
        (["1", "2", "x"], None, "row 2.*'x'"),
        ([1, np.inf], None, "row 1.*finite"),
        ([1, None], None, "row 1.*missing"),
        ([Timestamp("2020"), pd.NaT], None, "row 1.*missing"),
        ([1, 2], "month", "plain number"),
        ([1_600_000_000, 0], "day", "row 1.*plain number"),
        ([1999, 2000], "month", "is a year"),
        ([0, 10**9], 1, "1,000,000,001 snapshots"),
        (["1990-01-01", "2020-01-01"], "s", "longer window"),
        *(([1], bad, "window must") for bad in (0, -1, "0D", "5m", "x", True, np.nan)),
    ],
)
def test_refusals(times, window, message):
    with pytest.raises(ValueError, match=message):
        starts(times, window)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TEXT.replace("2020-03-01", ""), {}, "line 3: the time is missing"),
        ("# note\n" + TEXT.replace("2020-03-31", "?"), {}, r"line 5: the time '\?'"),
        ("1 2 3\n2 3 4\n", {}, r"set time to one of the columns \[0, 1, 2\]"),
        ("u,v,born,met\na,b,1990-01-01,2020-01-01\n", {}, "'born', 'met'] may hold"),
        (TEXT, {"time": "date", "weight": 2}, "one column"),
        (TEXT, {"date_format": "%d/%m/%Y"}, "line 2.*does not fit"),
        ("graph { a -- b }", {}, "attribute of the edges that holds their times"),
        ("% sym dynamic\n1 2 1 5\n1 2 -1 6\n", {"time": 3}, "add and remove"),
    ],
)
def test_refused_files(text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("windows", "first", "count"),
    [
        (["day", "D", "Daily", 86400, timedelta(days=1)], "2020-02-13", 50),
        (["week", "W"], "2020-02-10", 8),
        (["W-FRI"], "2020-02-08", 8),
        (["month", "M", "ME", "MS", pd.offsets.MonthEnd()], "2020-02-01", 3),
        (["3MS", "3M", "3 months"], "2020-02-01", 1),
        (["quarter", "Q", "QS"], "2020-01-01", 2),
        (["year", "Y", "A", "YS"], "2020-01-01", 1),
        (["10D"], "2020-02-13", 5),
        (["8h", "8H", np.timedelta64(8, "h")], "2020-02-13 08:00", 147),
    ],
)
def test_windows_of_dates(windows, first, count):
    for window in windows:
        found = starts(["2020-04-02", "2020-02-13 09:30"], window)
        assert (found[0], len(found)) == (Timestamp(first), count)


def test_zones():
    assert starts(["2020-03-01T00:30+01:00"], "month")[0].month == 3
    mixed = ["2020-03-01T00:30+01:00", "2020-02-29T20:00-02:00"]
    assert starts(mixed, "day") == [Timestamp("2020-02-29", tz="UTC")]
    with pytest.warns(UserWarning, match="read as UTC"):
        starts([*mixed, "2020-03-01"])
    days = pd.date_range("2020-10-24", periods=3, tz="Europe/Berlin")
    assert starts(days, "day") == list(days)
    assert len(starts(days, "hour")) == 50
    pytest.importorskip("pyarrow")
    assert list(read(BytesIO(table_of(days).to_parquet()), window="day")) == list(days)


def test_a_zone_that_arrow_does_not_know_is_no_damage():
    pyarrow = pytest.importorskip("pyarrow")
    parquet = pytest.importorskip("pyarrow.parquet")

    def stored(zone):
        late = pyarrow.array([1_593_559_800], pyarrow.timestamp("s", zone))  # 23:30 UTC
        table = pyarrow.table({"source": ["a"], "target": ["b"], "time": late})
        parquet.write_table(table, file := BytesIO())
        return BytesIO(file.getvalue())

    assert read_graph(stored("Mars/Olympus")).n_edges == 1
    described = read_graph(StringIO("a,c"), nodes=stored("Mars/Olympus"))
    assert described.attributes.loc["a", "time"] == Timestamp("2020-06-30 23:30Z")
    with pytest.warns(UserWarning, match="Mars/Olympus.*UTC"):
        (start,) = read(stored("Mars/Olympus"), window="day")
    assert start == Timestamp("2020-06-30", tz="UTC")
    (start,) = read(stored("Europe/London"), window="day")
    assert start == Timestamp("2020-07-01", tz="Europe/London")


@pytest.mark.filterwarnings("error")
def test_a_log_without_a_window_gets_a_hint():
    times = pd.date_range("2020-01-01", periods=200, freq="h")
    log = pd.DataFrame({"source": range(200), "target": range(1, 201), "time": times})
    with pytest.warns(UserWarning, match="200 different times.*window"):
        read_snapshots(log, "time")
    assert len(read_snapshots(log, "time", "hour")) == 200
    assert len(read_snapshots(log.assign(time=times.floor("2h")), "time")) == 100


def test_without_pyarrow_a_parquet_file_is_not_called_damaged(monkeypatch):
    pytest.importorskip("pyarrow")
    data = table_of([1, 2]).to_parquet()
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ImportError, match="^Reading Parquet needs.*extra"):
        read_snapshots(BytesIO(data))


def test_numbers():
    for unit in 1, 1.0, 10**3, 10**9:
        assert starts([1_581_586_200 * unit], "day") == [Timestamp("2020-02-13")]
    assert starts([5], "day", date_format="%s") == [Timestamp("1970-01-01")]
    assert starts([43845.5], date_format="excel") == [Timestamp("2020-01-15 12:00")]
    assert starts([202003], "month") == [Timestamp("2020-03-01")]
    assert starts([1_581_586_205], 10) == [1_581_586_200]
    assert repr(starts([2001, 1999], "year")) == "[1999, 2000, 2001]"
    assert repr(starts([0.5, -1.5])) == "[-1.5, 0.5]"
    assert starts([-0.3, 0.3], 0.1) == [step / 10 for step in range(-3, 4)]
    assert starts([0.7 + 0.1], 0.1) == [0.8]
    assert starts(np.float32([0.7]), 0.1) == [0.7]
    assert list(read("u;v;time\na;b;0,5\nb;c;1,5\n")) == [0.5, 1.5]


def test_listing_both_ways_is_judged_once_and_by_time():
    rows = [("a", "b", 1), ("b", "a", 1)]
    assert read(rows, 2) == {1: {("a", "b"): 1}}
    assert read([*rows, ("a", "b", 2)], 2) == {1: {("a", "b"): 2}, 2: {("a", "b"): 1}}
    assert read([rows[0], ("b", "a", 2)], 2) == {t: {("a", "b"): 1} for t in (1, 2)}


def test_names_modes_and_attributes_are_those_of_the_whole():
    text = "user,item,year\n1,2,2000\n2,3,2002\n"
    snapshots = read_snapshots(StringIO(text), window=1, bipartite=True)
    whole = read_graph(StringIO(text), bipartite=True)
    assert {node for g in snapshots.values() for node in g.nodes} == set(whole.nodes)
    assert all("two-mode" in repr(graph) for graph in snapshots.values())
    nodes = StringIO("name,age\nc,30\nz,40\n")
    first, _, last = read_snapshots(StringIO(TEXT), None, "MS", nodes=nodes).values()
    assert first.attributes["age"].isna().all()
    assert last.attributes.loc["c", "age"] == 30


NODES = st.sampled_from("abcde")
ROWS = st.tuples(NODES, NODES, st.integers(-3, 3), st.integers(0, 60 * 24))


@given(st.lists(ROWS, max_size=20), st.booleans(), st.booleans())
def test_weeks_match_plain_python(rows, directed, as_text):
    # The first row has no reverse, so the table is not listed both ways.
    rows = [("x", "y", 1, 0), *rows]
    rows = [(*row[:3], datetime(2019, 12, 5) + timedelta(hours=row[3])) for row in rows]
    sums, present = {}, {}
    for a, b, weight, time in rows:
        monday = time.replace(hour=0) - timedelta(days=time.weekday())
        pair = (a, b) if directed else (min(a, b), max(a, b))
        sums.setdefault(monday, Counter())[pair] += weight
        present.setdefault(monday, set()).update(pair if weight else ())
    n_weeks = (max(sums) - min(sums)).days // 7 + 1
    frame = pd.DataFrame(rows, columns=["source", "target", "weight", "time"])
    data = StringIO(frame.to_csv(index=False)) if as_text else frame
    snapshots = read_snapshots(data, window="week", directed=directed, signed=True)
    assert list(snapshots) == [min(sums) + timedelta(weeks=i) for i in range(n_weeks)]
    for start, graph in snapshots.items():
        assert weights_of(graph) == {p: w for p, w in sums.get(start, {}).items() if w}
        assert set(graph.nodes) == (present.get(start) or {"x", "y"})
        assert (graph.directed, graph.signed) == (directed, True)
