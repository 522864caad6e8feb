"""The arguments of the ``mocd`` command."""

from __future__ import annotations

import argparse
import math
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from itertools import takewhile
from typing import Any, NoReturn

from mocd._utils import has_openmp
from mocd.io import FORMATS

ALGORITHMS = {
    "hpmocd": "HPMOCD",
    "prism": "PRISM",
    "mocdpso": "MOCDPSO",
    "louvain": "Louvain",
}
_DEFAULTS = {"algorithm": "hpmocd", "null_model": "degree"}
EXAMPLES = {"les-miserables": "les_miserables_graph", "karate": "karate_club_graph"}
READING = (
    *("format", "source", "target", "weight", "delimiter"),
    *("header", "decimal", "comments", "encoding", "sheet"),
    *("directed", "signed", "bipartite", "layer", "skip_incomplete"),
)
TIMES = "time", "end", "window", "step", "date_format"
# The flags that each release added, the newest first. An abbreviation that was clear
# before one of them came keeps its meaning.
LATER_FLAGS = (
    {"--skip-incomplete", "--end", "--step", "--categories"},
    {"--column", "--like", "--hierarchy", "--max-leaf"}
    | {"--nodes", "--features", "--feature-weight"}
    | {"--time", "--window", "--date-format", "--coupling", "--events"}
    | {"--dask", "--scheduler", "--max-edges", "--roles"},
    {"--confidence", "--report", "--null-model"}
    | {"--directed", "--signed", "--bipartite", "--layer"},
)


class UsageError(ValueError):
    """The command line itself is wrong."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        words = list(sys.argv[1:] if args is None else args)
        for place, word in enumerate(takewhile("--".__ne__, words)):
            flag, equals, value = word.partition("=")
            words[place] = self._spelled_out(flag) + equals + value
        return super().parse_known_args(words, namespace)

    def _spelled_out(self, word: str) -> str:
        flags = {flag for flag in self._option_string_actions if flag.startswith(word)}
        for later in LATER_FLAGS:
            flags = flags - later if len(flags) > 1 else flags
        is_clear = len(flags) == 1 and word not in self._option_string_actions
        return flags.pop() if is_clear and word.startswith("--") else word


def _at_least(low: int, kind: type) -> Callable[[str], Any]:
    def number(text: str) -> Any:
        if not low <= kind(text) < math.inf:
            raise argparse.ArgumentTypeError(
                f"must be at least {low}, and finite; got {text}"
            )
        return kind(text)

    return number


def _threads(text: str) -> int:
    if text != "-1" and not (text.isdecimal() and int(text)):
        raise argparse.ArgumentTypeError(f"must be at least 1, or -1; got {text}")
    return int(text)


def _name_or_position(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _weight(text: str) -> str | int | None:
    return None if text.lower() == "none" else _name_or_position(text)


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _window(text: str) -> str | float:
    for kind in int, float:
        with suppress(ValueError):
            return kind(text)
    return text


def is_given(arguments: argparse.Namespace, option: str) -> bool:
    value = getattr(arguments, option, None)
    return value is not False and value not in (None, [], _DEFAULTS.get(option))


def _add_reading(parser: argparse.ArgumentParser, files: str = "FILE") -> None:
    title = f"reading {files} (guessed unless given)"
    add = parser.add_argument_group(title).add_argument
    add("--format", choices=list(FORMATS), metavar="F", help=", ".join(FORMATS))
    column = "a name, or a position from 0"
    add("--source", type=_name_or_position, metavar="COLUMN", help=column)
    add("--target", type=_name_or_position, metavar="COLUMN", help=column)
    add("--weight", type=_weight, default="auto", metavar="COLUMN", help="or 'none'")
    add("--delimiter", type=_delimiter, metavar="D", help="a character, tab or space")
    add("--header", action=argparse.BooleanOptionalAction, help="row 1 names columns")
    add("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ','")
    add("--comments", metavar="MARKS", help="characters that begin a comment line")
    add("--encoding", help="of a text file")
    add("--sheet", type=_name_or_position, help="of a workbook")
    add(
        "--skip-incomplete", action="store_true", help="leave out rows that lack a cell"
    )
    add = parser.add_argument_group("kinds of graph").add_argument
    add("--directed", action="store_true", help="keep the direction of the edges")
    add("--signed", action="store_true", help="negative weights repel")
    add("--bipartite", action="store_true", help="sources and targets are two modes")
    add(
        "--layer", type=_name_or_position, metavar="COLUMN", help="of each edge's layer"
    )
    add("--null-model", choices=["degree", "constant"], default="degree")


def _add_times(parser: argparse.ArgumentParser) -> Callable[..., Any]:
    add = parser.add_argument_group("a network in time").add_argument
    add("--time", type=_name_or_position, metavar="COLUMN", help="of each edge's time")
    add("--end", type=_name_or_position, metavar="COLUMN", help="until when it lasts")
    add("--window", type=_window, metavar="W", help="day, week, month, 2h or a number")
    add("--step", type=_window, metavar="S", help="from one window's start to the next")
    add("--date-format", metavar="F", help="such as %%d/%%m/%%Y")
    return add


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="mocd", description="Find a network's communities.")
    threads = "with threads" if has_openmp() else "without threads"
    parser.add_argument(
        "--version", action="version", version=f"mocd {version('mocd')} ({threads})"
    )
    commands = parser.add_subparsers(dest="command", required=True)

    detect = commands.add_parser("detect", help="find the communities of a graph file")
    add: Any = detect.add_mutually_exclusive_group().add_argument
    add("file", nargs="?", metavar="FILE", help="a graph file, compressed or not")
    add("--example", choices=list(EXAMPLES), help="use a built-in network")
    add = detect.add_mutually_exclusive_group().add_argument
    add("--clusters", type=_at_least(1, int), metavar="K", help="exactly K communities")
    add("--resolution", type=_at_least(0, float), metavar="R", help="larger is finer")
    add("--like", metavar="FILE", help="the scale most like some nodes' known labels")
    add = detect.add_argument
    add("--column", type=_name_or_position, help="of --like, that has the labels")
    add("--max-leaf", type=_at_least(1, int), metavar="N", help="nodes, in --hierarchy")
    add("--algorithm", type=str.lower, choices=list(ALGORITHMS), default="hpmocd")
    add("--seed", type=_at_least(0, int), default=0, help="0 by default")
    add("--threads", type=_threads, metavar="N", help="all cores (-1) by default")
    add("--max-time", type=_at_least(0, float), metavar="SECONDS", help="then stop")
    add("--confidence", action="store_true", help="add how sure each node is to -o")
    add(
        "--roles",
        action="store_true",
        help="add each node's hub and bridge scores to -o",
    )
    add = detect.add_argument_group("what is known about the nodes").add_argument
    add("--nodes", metavar="FILE", help="a table of their attributes, with a header")
    add("--features", metavar="COLUMNS", help="attributes to use, with commas; or all")
    add("--feature-weight", type=_at_least(0, float), metavar="W", help="from 0 to 1")
    add("--categories", metavar="COLUMNS", help="attributes whose numbers are codes")
    add = _add_times(detect)
    add("--coupling", type=_at_least(0, float), metavar="C", help="a switch's cost")
    add = detect.add_argument_group("a graph larger than memory").add_argument
    add("--dask", action="store_true", help="FILE is a folder of Parquet or CSV parts")
    add("--scheduler", metavar="ADDRESS", help="of a running cluster")
    add("--max-edges", type=_at_least(1, int), metavar="N", help="to hold in memory")
    group = detect.add_argument_group("outputs (each may be repeated; - prints)")
    add = partial(group.add_argument, metavar="PATH", action="append", default=[])
    add(
        "-o",
        "--output",
        help="the partition: .csv, .tsv, .json, .parquet, .graphml, .gexf",
    )
    add("--front", nargs="?", const="-", help="a table of all members")
    add("--hierarchy", help="a table of nested clusters")
    add("--events", help="a table of births, deaths, merges and splits, with --time")
    add("--plot", help="a picture: .png, .svg or .pdf")
    add("--report", help="a web page on which to explore the communities")
    _add_reading(detect)

    score = commands.add_parser("score", help="print the measures of a partition")
    score.add_argument("file", metavar="FILE", help="a graph file")
    score.add_argument("labels", metavar="LABELS", help="as 'detect -o' writes it")
    score.add_argument(
        "--column", type=_name_or_position, help="of LABELS, that has the communities"
    )
    _add_times(score)
    _add_reading(score)

    update = commands.add_parser(
        "update-hierarchy", help="follow a graph's changes with its nested clusters"
    )
    add = update.add_argument
    add("table", metavar="TABLE", help="as --hierarchy writes it, or graspologic's")
    add("old", metavar="OLD", help="the graph file of which TABLE was made")
    add("new", metavar="NEW", help="the graph file as it is now")
    add(
        "-o",
        "--output",
        metavar="PATH",
        action="append",
        help="the new table: .csv, .tsv or .json; it is printed by default",
    )
    add(
        "--max-leaf",
        type=_at_least(1, int),
        metavar="N",
        help="nodes; by default those of TABLE's largest final cluster",
    )
    add("--seed", type=_at_least(0, int), default=0, help="0 by default")
    _add_reading(update, "OLD and NEW")
    return parser


def parse(words: Sequence[str] | None) -> argparse.Namespace:
    arguments = make_parser().parse_args(words)
    if arguments.command == "detect" and arguments.file is arguments.example is None:
        taken = [name for name in arguments.front if name != "-"]
        hint = ""
        if taken:
            hint = f"; --front took {taken[0]} as its output, so put FILE first"
        raise UsageError(
            f"FILE or --example is required{hint} (see mocd detect --help)"
        )
    return arguments
