"""A process that may take only so much memory, on every system."""

from __future__ import annotations

import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from subprocess import PIPE, CompletedProcess

from mocd.io._limits import check_expansion

_POLL_SECONDS = 0.01
_WITH_OUR_PATH = "import sys; sys.path[:] = sys.argv[1:]\n"


def run_within(limit: int, program: str, data: bytes) -> CompletedProcess[bytes]:
    """Run Python code on the data; end it if it holds more than ``limit`` bytes."""
    import psutil

    # On Windows, a virtual environment's Python only starts this one.
    python = getattr(sys, "_base_executable", "") if psutil.WINDOWS else ""
    command = [python or sys.executable, "-I", "-c", _WITH_OUR_PATH + program]
    command += filter(None, sys.path)
    process = psutil.Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE)
    with ThreadPoolExecutor(1) as pool:
        output = pool.submit(process.communicate, data)
        try:
            while wait([output], _POLL_SECONDS).not_done:
                with suppress(psutil.Error):  # it has just ended
                    check_expansion(process.memory_info().rss, limit)
        except BaseException:
            with suppress(psutil.Error):
                process.kill()
            raise
    return CompletedProcess(process.args, process.returncode, *output.result())
