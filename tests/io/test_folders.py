"""A long file in pieces gives the rows that it gives whole."""

import bz2
import gzip
import pickle
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from mocd.io import Options, files_in, pieces_of

RNG = np.random.default_rng(0)
EDGES = pd.DataFrame(RNG.integers(10**5, size=(3000, 2)), columns=["source", "target"])
EDGES["weight"] = RNG.integers(1, 9, len(EDGES)) / 2
WORDS = EDGES.assign(source="é " + EDGES["source"].astype(str))


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr("mocd.io._folder.text.HEAD_BYTES", 2000)
    monkeypatch.setattr("mocd.io._folder.text.PIECE_BYTES", 5000)
    monkeypatch.setattr("mocd.io._folder.parquet.PIECE_ROWS", 1000)


def rows_in(folder, **options):
    pieces = list(pieces_of(files_in(folder)[0], folder, Options(**options)))
    tables = [pickle.loads(pickle.dumps(each)).read().astype(str) for each in pieces]
    return len(pieces), pd.concat(tables).to_numpy().tolist()


@pytest.mark.parametrize("table", [EDGES, WORDS], ids=["numbers", "words"])
@pytest.mark.parametrize(
    "write",
    [
        lambda t: t.to_csv(index=False).encode(),
        lambda t: t.to_csv(index=False, header=False, sep="\t").encode()[:-1],
        lambda t: t.to_csv(sep=";", decimal=",", lineterminator="\r\n").encode(
            "utf-8-sig"
        ),
        lambda t: f"# made today\n{t.to_csv(index=False, sep=' ')}# end\n".encode(),
        lambda t: gzip.compress(t.to_csv(index=False).encode()),
        lambda t: bz2.compress(t.to_csv(index=False, quoting=1).encode()),
        lambda t: t.to_parquet(row_group_size=300),
    ],
)
def test_no_row_is_lost_or_doubled(tmp_path, table, write):
    (tmp_path / "part").write_bytes(write(table))
    n_pieces, rows = rows_in(tmp_path)
    assert n_pieces > 2 and rows == table.astype(str).to_numpy().tolist()


def test_line_breaks_in_quotes_keep_a_file_whole(tmp_path):
    EDGES.assign(note="one\ntwo").to_csv(tmp_path / "a.csv", index=False)
    assert rows_in(tmp_path) == (1, EDGES.astype(str).to_numpy().tolist())


def test_an_error_names_the_line_in_the_whole_file(tmp_path):
    (tmp_path / "a.csv").write_text(EDGES.to_csv(index=False) + "1,2,heavy\n")
    with pytest.raises(ValueError, match="line 3002: the weight 'heavy'"):
        rows_in(tmp_path)


def test_files_may_differ_in_order_and_be_empty(tmp_path):
    EDGES[:0].to_csv(tmp_path / "0.csv", index=False)
    EDGES[:50].to_csv(tmp_path / "1.csv", index=False)
    EDGES[50:99].iloc[:, ::-1].to_csv(tmp_path / "2.tsv", index=False, sep="\t")
    (tmp_path / "3.csv").touch()
    assert rows_in(tmp_path) == (2, EDGES[:99].astype(str).to_numpy().tolist())


def test_a_later_file_with_weights_is_refused(tmp_path):
    EDGES[["source", "target"]].to_csv(tmp_path / "1.csv", index=False)
    EDGES.to_csv(tmp_path / "2.csv", index=False)
    with pytest.raises(
        ValueError, match=r"2\.csv.*'weight', which the first file lacks"
    ):
        rows_in(tmp_path)


def test_a_column_that_is_only_in_the_names_of_folders(tmp_path):
    table = EDGES[:200].assign(source=EDGES["source"] % 3)
    table.to_parquet(tmp_path / "parts", partition_cols=["source"])
    expected = table.astype(str).to_numpy().tolist()
    assert sorted(rows_in(tmp_path / "parts")[1]) == sorted(expected)


def test_a_piece_carries_little_along(tmp_path, monkeypatch):
    monkeypatch.setattr("mocd.io._folder.text.HEAD_BYTES", 2**19)
    pd.concat([EDGES + 10**5 * i for i in range(7)]).assign(kind="x").to_csv(
        tmp_path / "a.csv"
    )
    piece = next(pieces_of([tmp_path / "a.csv"], tmp_path, Options()))
    assert len(pickle.dumps(piece)) < 100_000


def test_a_table_of_nodes_is_no_part(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\nann,bob\nbob,eve\neve,ann\n")
    (tmp_path / "nodes.csv").write_text("name,city\nann,Rome\nbob,Paris\neve,Rome\n")
    with pytest.raises(ValueError, match=r"nodes\.csv.*lack 'source'"):
        rows_in(tmp_path)


def test_only_the_first_part_needs_the_header(tmp_path):
    WORDS[:50].to_csv(tmp_path / "xaa", index=False)
    WORDS[50:99].to_csv(tmp_path / "xab", index=False, header=False)
    assert rows_in(tmp_path)[1] == WORDS[:99].astype(str).to_numpy().tolist()


def test_a_link_to_a_folder_is_among_the_other_files(tmp_path):
    EDGES.to_csv(tmp_path / "a.csv")
    with suppress(OSError):
        (tmp_path / "again").symlink_to(tmp_path, target_is_directory=True)
    if not (tmp_path / "again").is_symlink():
        pytest.skip("this system makes no links: Wine, or Windows without the right")
    assert files_in(tmp_path) == ([tmp_path / "a.csv"], [tmp_path / "again"])


def test_a_short_part_has_the_delimiter_of_the_first(tmp_path):
    (tmp_path / "1.txt").write_text("from to weight\na b 1\nb c 2\n")
    (tmp_path / "2.txt").write_text("from to weight\nc,d a 3\n")
    assert rows_in(tmp_path)[1][-1] == ["c,d", "a", "3.0"]
