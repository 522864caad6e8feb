"""A process that may take only so much memory, on every system."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from subprocess import PIPE, CompletedProcess

from mocd.io._limits import check_expansion

_POLL_SECONDS = 0.01


def run_within(limit: int, command: list[str], data: bytes) -> CompletedProcess[bytes]:
    """Give it the data and return its output; end it if it holds too many bytes."""
    import psutil

    process = psutil.Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE)
    family = [process]
    with ThreadPoolExecutor(1) as pool:
        output = pool.submit(process.communicate, data)
        try:
            while wait([output], _POLL_SECONDS).not_done:
                with suppress(psutil.Error):  # it has just ended
                    if psutil.WINDOWS:  # a virtual environment's Python starts another
                        family = [process, *process.children()]
                    held = sum(each.memory_info().rss for each in family)
                    check_expansion(held, limit)
        except BaseException:
            for each in family:
                with suppress(psutil.Error):
                    each.kill()
            raise
    return CompletedProcess(command, process.returncode, *output.result())
