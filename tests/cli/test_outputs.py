"""Outputs are written whole, in their suffix's format; messages name flags."""

import gzip
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from mocd import HPMOCD, plot, read_graph
from mocd.cli import main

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


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/fd")
def test_an_open_file_is_added_to():
    for name in "out", "err":
        Path(name).write_text("old\n")
    flags = ["-o", "/dev/stdout", "--front", "/dev/stderr"]
    with open("out", "a") as out, open("err", "a") as err:
        command = [sys.executable, "-m", "mocd", "detect", "g.txt", *flags]
        subprocess.run(command, stdout=out, stderr=err, check=True)
    assert Path("out").read_text().startswith("old\nnode,community\n")
    assert Path("err").read_text().startswith("old\ng.txt: 6 nodes")


def test_a_failed_report_leaves_the_old_file(monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    Path("r.html").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="r.html"):
        plot.report(HPMOCD().fit(nx.karate_club_graph()), "r.html")
    assert Path("r.html").read_text() == "old"
    assert sorted(os.listdir()) == ["g.txt", "r.html"]


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_one_thread_stays_one_thread():
    code = """if True:
        import os, networkx, mocd.cli
        count = lambda: len(os.listdir("/proc/self/task"))
        model = mocd.HPMOCD(n_threads=1).fit(networkx.les_miserables_graph())
        before = count()
        model.pareto_front_.stability(1), model.pareto_front_.confidence(None, 1)
        for name in "hpmocd", "louvain":
            flags = f"--threads 1 --confidence -o o.csv --algorithm {name}"
            mocd.cli.main(["detect", "g.txt", *flags.split()])
        raise SystemExit(count() - before)"""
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
    assert advice in capsys.readouterr().err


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
