"""The entry point, which turns errors into one line and an exit status."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence

from mocd._utils import spelled_as
from mocd.cli._arguments import UsageError, parse
from mocd.cli._flags import FLAGS
from mocd.cli._terminal import say


def main(argv: Sequence[str] | None = None) -> int:
    """Run the ``mocd`` command.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments; by default those of this process.

    Returns
    -------
    int
        The exit status: 0, or 2 for bad options, 130 after Ctrl-C, and otherwise 1.

    Examples
    --------
    >>> from mocd.cli import main
    >>> main(["detect", "--example", "karate"])  # doctest: +ELLIPSIS
    karate: 34 nodes, 78 edges
    ...
    0
    """
    try:
        with warnings.catch_warnings(), spelled_as(FLAGS):
            warnings.showwarning = lambda message, *_, **__: _report("warning", message)
            arguments = parse(argv)
            # Only now, so that --help and a mistyped option answer at once.
            from mocd.cli._detect import detect
            from mocd.cli._hierarchy import update
            from mocd.cli._score import score

            commands = {"detect": detect, "score": score, "update-hierarchy": update}
            commands[arguments.command](arguments)
    except KeyboardInterrupt:
        _report("error", "interrupted")
        return 130
    except BrokenPipeError:
        # Or Python would complain again, when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        _report("error", _cause(error))
        return 2 if isinstance(error, UsageError) else 1
    return 0


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, ValueError | ImportError | OSError):
        return str(error)
    return f"{type(error).__name__}: {error}"


def _report(kind: str, message: object) -> None:
    say([f"mocd: {kind}: {message}"], sys.stderr)
