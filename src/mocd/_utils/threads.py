"""How many threads a kernel may use, and how they wait."""

import math
import os
import threading
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from pathlib import Path
from types import ModuleType

from mocd._utils.cgroups import group_files, numbers_in

MOST_THREADS = 512  # no loop has more parts
_FORKED_WITHOUT_EXEC = 0x40  # among the flags of a Linux process
# By default an idle thread spins for milliseconds, on a core that the thread it waits
# for may need. These end that after some microseconds, in GNU's and LLVM's runtimes.
_SHORT_WAITS = {"GOMP_SPINCOUNT": "1000", "KMP_BLOCKTIME": "0"}
if os.name == "nt":  # Microsoft's has only this setting
    _SHORT_WAITS["OMP_WAIT_POLICY"] = "PASSIVE"


def _start_openmp() -> ModuleType:
    """The runtime reads its settings once; other libraries should not inherit ours."""
    # LLVM's ends the process if another copy has started, or starts later, and on macOS
    # each wheel brings its own. So this setting stays, as scikit-learn's does.
    os.environ.setdefault("KMP_DUPLICATE_LIB_OK", "True")
    is_chosen = not os.environ.keys().isdisjoint(["OMP_WAIT_POLICY", *_SHORT_WAITS])
    settings = {} if is_chosen else _SHORT_WAITS
    os.environ.update(settings)
    try:
        from mocd._utils import openmp

        openmp.openmp_threads()
    finally:
        for name in settings:
            del os.environ[name]
    return openmp


def _has_inherited_openmp() -> bool:
    """Whether this is a forked child, whose parent may have used GNU's runtime."""
    with suppress(OSError, ValueError, IndexError):
        flags = int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[6])
        is_forked = bool(flags & _FORKED_WITHOUT_EXEC)
        return is_forked and b"libgomp" in Path("/proc/self/maps").read_bytes()
    return False


# libgomp hangs in a forked child once the parent has used its threads.
_PROCESS_WITH_THREADS = None if _has_inherited_openmp() else os.getpid()
_runtime = _start_openmp()
openmp_threads, openmp_cores = _runtime.openmp_threads, _runtime.openmp_cores
has_openmp = _runtime.has_openmp


@cache
def cores_of_quota() -> float:
    """Return the least that a group around the process allows, or infinity."""
    files = group_files("cpu", "cpu.max", ["cpu.cfs_quota_us", "cpu.cfs_period_us"])
    quotas = [each for each in map(numbers_in, files) if len(each) == 2]
    return min((math.ceil(time / period) for time, period in quotas), default=math.inf)


@cache
def startable(n_threads: int) -> int:
    """Try to start them, since OpenMP ends the process where it cannot."""
    started, done = [], threading.Event()
    try:
        for _ in range(n_threads - 1):
            thread = threading.Thread(target=done.wait)
            thread.start()
            started.append(thread)
    except (RuntimeError, MemoryError):
        return max(len(started) // 2, 1)  # which leaves room for the fit
    finally:
        done.set()
        for thread in started:
            thread.join()
    return n_threads


def chosen_threads(n_threads: int | None) -> int | None:
    """Return None for every core, which joblib's users write as -1."""
    return None if n_threads == -1 else n_threads


def usable_threads(n_threads: int | None) -> int:
    """Resolve ``n_threads``; None or -1 is every core that this process may use."""
    if os.getpid() != _PROCESS_WITH_THREADS:
        return 1
    if (n_threads := chosen_threads(n_threads)) is None:
        n_threads = openmp_threads()
        if not os.environ.get("OMP_NUM_THREADS"):
            n_threads = int(min(n_threads, openmp_cores(), cores_of_quota()))
    return startable(min(int(n_threads), MOST_THREADS))


def thread_limit(n_threads: int | None) -> AbstractContextManager[object]:
    """Hold to ``n_threads`` all work that takes no such parameter."""
    if (n_threads := chosen_threads(n_threads)) is None:
        return nullcontext()
    from threadpoolctl import threadpool_limits

    # The limit also raises a pool's size, and BLAS spins on threads without a core.
    return threadpool_limits(min(int(n_threads), openmp_cores()))
