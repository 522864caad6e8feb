"""Run mocd and its peers side by side, and print the manual's tables."""

from __future__ import annotations

import argparse
from pathlib import Path

from tabulate import tabulate

from benchmarks import hpmocd, kinds, louvain, pick, pricing, scale, swarms, threads
from benchmarks.measuring import Bench

TABLES = {
    table.__name__: table
    for table in (
        hpmocd.hpmocd_leiden_runs,
        hpmocd.hpmocd_speed,
        hpmocd.hpmocd_front,
        hpmocd.hpmocd_records,
        pick.pick_rules,
        pick.pick_sets,
        pick.pick_tiny_components,
        pick.pick_confidence,
        hpmocd.published_speed,
        hpmocd.published_quality,
        swarms.prism_speed,
        swarms.prism_front,
        swarms.prism_pick,
        swarms.mocdpso_speed,
        swarms.mocdpso_fronts,
        swarms.mocdpso_swarm,
        kinds.kinds_quality,
        kinds.kinds_speed,
        pricing.pricing_speed,
        pricing.pricing_sparse,
        louvain.louvain_options,
        louvain.louvain_speed,
        threads.second_thread,
        threads.busy_cores,
        scale.scale,
        scale.reading,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("graphs", type=Path, help="a folder of NAME.edges.gz files")
    parser.add_argument("--only", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--peers", type=Path, help="a folder with pymocd/ and asunder/")
    parser.add_argument("--save", type=Path, help="a folder to write the tables to")
    arguments = parser.parse_args()
    bench = Bench(arguments.graphs, arguments.peers)
    for name in arguments.only:
        try:
            rows = list(TABLES[name](bench))
        except (ModuleNotFoundError, FileNotFoundError) as error:
            print(f"{name} is skipped: {error}\n")
            continue
        table = tabulate(rows, "keys", "rst", disable_numparse=True)
        print(f"{name}\n{table}\n", flush=True)
        if arguments.save:
            arguments.save.mkdir(parents=True, exist_ok=True)
            (arguments.save / f"{name}.txt").write_text(f"{table}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
