"""What every table needs: its settings, clocks, and calls in a process of their own."""

from __future__ import annotations

import os
import pickle
import re
import subprocess
import sys
import tempfile
import time
from ast import literal_eval
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

from benchmarks.datasets import Network, blob_neighbors, hubs, labelled, lfr, real

Row = dict[str, str]
SEEDS = range(5)
GENERATORS: dict[str, Callable[..., Network]] = {
    "LFR": lfr,
    "neighbours": blob_neighbors,
    "hubs": hubs,
}


@dataclass(frozen=True, eq=False)
class Bench:
    """The data and the peers of one table."""

    graphs: Path | None  # None for generated graphs only
    peers: Path | None  # holds the peers that cannot share our environment
    lacking: list[str] = field(default_factory=list)  # what the table has left out

    @property
    def labelled(self) -> Path:
        if self.graphs is None:
            raise FileNotFoundError("it needs real data")
        return self.graphs.parent / "labelled"

    def network(self, name: str) -> Network:
        if match := re.fullmatch(r"(\w+)\((.+)\)", name):
            numbers = (each.replace(",", "") for each in match[2].split(", "))
            return GENERATORS[match[1]](*map(literal_eval, numbers))
        if self.graphs and (self.graphs / f"{name}.edges.gz").exists():
            return real(self.graphs, name)
        if (self.labelled / "undirected" / f"{name}.npz").exists():
            networks = labelled(self.labelled, "undirected")
            return next(each for each in networks if each.name == name)
        raise FileNotFoundError(f"{self.graphs} lacks {name}, which --download fetches")

    def at_hand(self, names: Iterable[str]) -> list[Network]:
        networks = []
        for name in names:
            with self.optional(name):
                networks.append(self.network(name))
        return networks

    @contextmanager
    def optional(self, name: str) -> Iterator[None]:
        """Leave out this part of a table if its files are missing."""
        try:
            yield
        except FileNotFoundError:
            self.lacking.append(name)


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
