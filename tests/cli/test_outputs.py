"""Outputs are written whole, in their suffix's format; messages name flags."""

import gzip
import os
import subprocess
import sys
from pathlib import Path
from unittest import mock
from zipfile import ZipFile

import networkx as nx
import pandas as pd
import pytest

from mocd import HPMOCD, plot, read_graph
from mocd.cli import main
from mocd.io._write import files

EDGES = "a b\nb c\na c\nc d\nd e\ne f\nd f\n"


@pytest.fixture(autouse=True)
def edges(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.txt").write_text(EDGES)


def test_every_output_is_written_in_its_format(capsys):
    names = "a.csv", "b.TSV", "c.json", "d.tsv.gz", "run.0.5"
    flags = [f"-o{name}" for name in names] + ["--front=f.tsv", "--front=f.json"]
    assert main(["detect", "g.txt", *flags]) == 0
    assert Path("b.TSV").read_text().startswith("node\tcommunity\na\t0\n")
    assert gzip.decompress(Path("d.tsv.gz").read_bytes()) == Path("b.TSV").read_bytes()
    assert Path("run.0.5").read_text() == Path("a.csv").read_text()
    assert list(pd.read_table("f.tsv")) == list(pd.read_json("f.json"))
    for name in names:
        assert main(["score", "g.txt", name]) == 0
        assert "0.357143" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("g.txt -o out.xlsx", "it writes .csv"),
        ("g.txt -o a.csv -o out.gml.gz", "it writes .csv"),
        ("g.txt --front out.graphml", "--front cannot write"),
        ("g.txt --report out.pdf", "it writes .html"),
        ("g.txt -o a.csv -o ./a.csv", "another output"),
        ("g.txt --front link", "an input"),
        ("--front g.txt", "--front took g.txt as its output"),
    ],
)
def test_refusals_come_before_anything_is_written(capsys, arguments, cause):
    os.link("g.txt", "link")
    assert main(["detect", *arguments.split()]) != 0
    assert cause in capsys.readouterr().err
    assert sorted(os.listdir()) == ["g.txt", "link"]
    assert Path("g.txt").read_text() == EDGES


def test_an_open_file_is_added_to():
    for name in "out", "err":
        Path(name).write_text("old\n")
    other = os.devnull if os.name == "nt" else "/dev/stderr"
    flags = ["-o", "/dev/stdout", "--front", other]
    with open("out", "a") as out, open("err", "a") as err:
        command = [sys.executable, "-m", "mocd", "detect", "g.txt", *flags]
        subprocess.run(command, stdout=out, stderr=err, check=True)
    assert Path("out").read_text().startswith("old\nnode,community\n")
    assert Path("err").read_text().startswith("old\ng.txt: 6 nodes")


def test_names_that_differ_in_case_are_one_file_where_the_disk_says_so(capsys):
    ignores_case = Path("G.TXT").exists()
    status = main(["detect", "g.txt", "-o", "a.csv", "--front", "A.csv"])
    assert status == ignores_case
    assert ("another output" in capsys.readouterr().err) == ignores_case
    assert len(os.listdir()) == (1 if ignores_case else 3)


def test_a_name_that_the_disk_refuses_is_refused_before_the_search(capsys):
    name = "what?.csv" if os.name == "nt" else "long" * 99
    assert main(["detect", "g.txt", "-o", name]) == 1
    printed = capsys.readouterr()
    assert name in printed.err and not printed.out
    assert os.listdir() == ["g.txt"]


def test_a_file_that_is_open_elsewhere(capsys):
    """Windows cannot replace it, and other systems can."""
    Path("a.csv").write_text("old")
    with open("a.csv"):
        status = main(["detect", "g.txt", "-o", "a.csv"])
    printed = capsys.readouterr()
    if os.name == "nt":
        assert "open in another program" in printed.err and not printed.out
    assert status == (os.name == "nt") == (Path("a.csv").read_text() == "old")


def test_a_result_is_kept_if_its_file_is_opened_during_the_search(capsys, monkeypatch):
    Path("a.csv").write_text("old")
    monkeypatch.setattr(files, "_is_held_open", mock.Mock(side_effect=[False, True]))
    assert main(["detect", "g.txt", "-o", "a.csv", "-o", "b.csv"]) == 1
    (kept,) = Path().glob("*-a.csv")
    assert f"went to {kept}" in capsys.readouterr().err
    assert kept.read_text().startswith("node,community\n")
    assert Path("b.csv").read_text() == kept.read_text()
    assert Path("a.csv").read_text() == "old"


@pytest.mark.parametrize("flags", [[], ["-o", "-"]])
def test_a_closed_pipe_is_no_error_to_report(flags):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "mocd", "detect", "g.txt", *flags]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert done.returncode == 141
    assert b"error" not in done.stderr.lower()


def test_a_program_without_streams_still_writes_its_files(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert HPMOCD(verbose=True).fit(read_graph("g.txt")).n_clusters_ == 2
    assert main(["detect", "g.txt", "-o", "a.csv"]) == 0
    assert main(["detect", "g.txt", "-o", "-", "-o", "b.csv"]) == 1
    assert Path("b.csv").read_text() == Path("a.csv").read_text()


def test_a_folder_as_input_is_called_one(capsys):
    os.mkdir("parts")
    assert main(["detect", "parts"]) == 1
    assert "parts: it is a folder, and only --dask" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["Thumbs.db", "desktop.ini", "~$g.txt"])
def test_what_windows_leaves_beside_a_file_is_no_graph(name):
    with ZipFile("g.zip", "w") as archive:
        archive.write("g.txt")
        archive.writestr(name, b"\0")
    assert read_graph("g.zip").n_edges == 7


def test_a_failed_report_leaves_the_old_file(monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    Path("r.html").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="r.html"):
        plot.report(HPMOCD().fit(nx.karate_club_graph()), "r.html")
    assert Path("r.html").read_text() == "old"
    assert sorted(os.listdir()) == ["g.txt", "r.html"]


def test_one_thread_stays_one_thread():
    code = """if True:
        import networkx, psutil, mocd.cli
        count = psutil.Process().num_threads
        model = mocd.HPMOCD(n_threads=1).fit(networkx.les_miserables_graph())
        before = count()
        model.pareto_front_.stability(1), model.pareto_front_.confidence(None, 1)
        for name in "hpmocd", "louvain":
            flags = f"--threads 1 --confidence -o o.csv --algorithm {name}"
            mocd.cli.main(["detect", "g.txt", *flags.split()])
        raise SystemExit(count() > before)"""
    command, allowed = [sys.executable, "-c", code], {"OMP_NUM_THREADS": "2"}
    subprocess.run(command, env=os.environ | allowed, check=True, capture_output=True)


@pytest.mark.parametrize(
    ("text", "flags", "advice"),
    [
        ("a b -1\nb c 2\n", "", "set --signed"),
        (",x,y,z\na,1.5,2,3\nb,4,5,6\n", "--format matrix", "set --bipartite"),
        (EDGES, "--weight km", "--weight 'km' is not"),
        (EDGES, "--clusters 9", "--clusters 9 is more"),
        (EDGES, "--delimiter ab", "--delimiter must be"),
        ("from,to,score\na,b,2\nb,c,3\n", "", "Set --weight 'score'"),
    ],
)
def test_messages_name_flags(capsys, text, flags, advice):
    Path("g.txt").write_text(text)
    main(["detect", "g.txt", *flags.split()])
    quote = '"' if os.name == "nt" else "'"
    assert advice.replace("'", quote) in capsys.readouterr().err


def test_names_from_a_file_are_not_taken_for_parameters(capsys):
    Path("g.txt").write_text("source,target,weight\na,b,1\nb,c,set signed=True\n")
    main(["detect", "g.txt"])
    assert "'set signed=True' is not a finite number" in capsys.readouterr().err


def test_the_library_names_parameters_again_after_the_command():
    Path("g.txt").write_text("a b -1\nb c 2\n")
    assert main(["detect", "g.txt"]) == 1
    with pytest.raises(ValueError, match="set signed=True"):
        read_graph("g.txt")


def test_score_names_its_column_and_refuses_one_of_names(capsys):
    rows = zip("abcdef", "ABCDEF", "000111", "001122", strict=True)
    table = pd.DataFrame(rows, columns=["Id", "Label", "team", "floor"])
    for columns, flags, status, said in [
        (2, "", 1, "'Label' is different for every node"),
        (2, "--column Label", 0, "from the column 'Label'"),
        (3, "--c #", 0, "from the column 'team'"),
        (4, "", 1, "set --column"),
        (4, "--column floor", 0, "from the column 'floor'"),
    ]:
        table.iloc[:, :columns].to_csv("nodes.csv", index=False)
        assert main(["score", "g.txt", "nodes.csv", *flags.split()]) == status
        assert said in capsys.readouterr().err
