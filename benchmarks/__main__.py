"""Run mocd and its peers side by side, and print the manual's tables."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

INSTALL = 'Run: pip install ".[bench]"'
try:
    from tabulate import tabulate

    from benchmarks.chart import draw_time_by_size
    from benchmarks.download import download
    from benchmarks.manual import put_table
    from benchmarks.measuring import Bench
    from benchmarks.tables import HEADLINES, TABLES
except ModuleNotFoundError as error:
    sys.exit(f"The benchmarks need {error.name}. {INSTALL}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "graphs",
        type=Path,
        nargs="?",
        default=Path("build/graphs"),
        help="a folder of NAME.edges.gz files (default: %(default)s)",
    )
    task = parser.add_mutually_exclusive_group()
    task.add_argument(
        "--quick",
        action="store_true",
        help="print the headline tables for generated graphs, which need no data",
    )
    task.add_argument(
        "--download",
        action="store_true",
        help="fetch the public graphs into that folder, and print no table",
    )
    task.add_argument(
        "--only",
        nargs="+",
        choices=TABLES,
        metavar="TABLE",
        help="print only these: %(choices)s",
    )
    parser.add_argument("--peers", type=Path, help="a folder with pymocd/ and asunder/")
    parser.add_argument("--save", type=Path, help="the manual's folder, to update it")
    return parser


def _print_table(name: str, bench: Bench, manual: Path | None) -> None:
    try:
        rows = list(TABLES[name](bench))
    except FileNotFoundError as error:
        print(f"{name} is skipped: {error}\n")
        return
    except ModuleNotFoundError as error:
        print(f"{name} is skipped: it needs {error.name}. {INSTALL}\n")
        return
    table = tabulate(rows, "keys", "rst", disable_numparse=True)
    print(f"{name}\n{table}")
    if bench.lacking and bench.graphs:
        print(f"Left out, for want of data or a peer: {', '.join(bench.lacking)}.")
    print(flush=True)
    if manual and not bench.lacking:  # a part must not replace the whole
        put_table(manual, name, table)
        if name == "time_by_size":
            draw_time_by_size(rows, manual / "pictures" / f"{name}.png")


def main() -> None:
    arguments = _parser().parse_args()
    if arguments.download:
        sys.exit("\n".join(download(arguments.graphs)) or 0)
    graphs = None if arguments.quick else arguments.graphs
    for name in HEADLINES if arguments.quick else arguments.only or TABLES:
        _print_table(name, Bench(graphs, arguments.peers), arguments.save)


if __name__ == "__main__":
    main()
