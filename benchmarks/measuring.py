"""What every table needs: its settings, clocks, and calls in a process of their own."""

from __future__ import annotations

import os
import pickle
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from benchmarks.datasets import (
    Network,
    blob_neighbors,
    labelled,
    lfr,
    real,
    with_weights,
)

Row = dict[str, str]
SEEDS = range(5)


@dataclass(frozen=True)
class Bench:
    graphs: Path
    peers: Path | None  # holds the peers that cannot share our environment

    @property
    def labelled(self) -> Path:
        return self.graphs.parent / "labelled"

    def network(self, name: str) -> Network:
        if name.endswith(", weighted"):
            return with_weights(self.network(name.removesuffix(", weighted")))
        if match := re.fullmatch(r"15 neighbours of ([\d,]+) rows", name):
            return blob_neighbors(int(match[1].replace(",", "")))
        if match := re.fullmatch(r"LFR\(([\d,]+), (.+)\)", name):
            return lfr(int(match[1].replace(",", "")), float(match[2]))
        if (self.graphs / f"{name}.edges.gz").exists():
            return real(self.graphs, name)
        return {each.name: each for each in labelled(self.labelled, "undirected")}[name]


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Return the seconds that the call took, and its result."""
    start = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - start, result


def gigabytes() -> float:
    """Return the most memory that this process has held."""
    if psutil.WINDOWS:
        return psutil.Process().memory_info().peak_wset / 1e9
    if psutil.LINUX:  # getrusage would count what the parent held when it forked
        status = Path("/proc/self/status").read_text("utf-8")
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9  # macOS has bytes


def in_own_process(
    function: Callable[..., Any],
    *arguments: Any,
    first_on_path: Path | None = None,
    **variables: str,
) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "call"
        file.write_bytes(pickle.dumps((function, arguments)))
        path = [first_on_path, Path(__file__).parents[1]]
        environment = {"PYTHONPATH": os.pathsep.join(str(p) for p in path if p)}
        subprocess.run(
            [sys.executable, "-m", __name__, file],
            env=os.environ | environment | variables,
            stdout=subprocess.DEVNULL,
            check=True,
        )
        return pickle.loads(file.read_bytes())


if __name__ == "__main__":
    call = Path(sys.argv[1])
    called, given = pickle.loads(call.read_bytes())
    call.write_bytes(pickle.dumps(called(*given)))
