"""The limits that Linux's control groups set for this process."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress

_GROUPS_OF_PROCESS = "/proc/self/cgroup"
_GROUPS = "/sys/fs/cgroup"


def _text_of(path: str) -> str:
    with suppress(OSError, ValueError), open(path, encoding="utf-8") as file:
        return file.read()
    return ""


def settings_of(
    controller: str, file: str, old_files: list[str]
) -> Iterator[list[int]]:
    """Yield the numbers that are set on the process's own group, and on each above it.

    They stand in one file, or under the first version of cgroups in ``old_files``.
    """
    lines = ["0::/", f"0:{controller}:/"]  # in a container, its own group is the root
    paths: dict[str, list[str]] = {}
    for line in lines + _text_of(_GROUPS_OF_PROCESS).splitlines():
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            parts = [_GROUPS, controller if controllers else "", *name.split("/")]
            for end in range(2, len(parts) + 1):
                folder = os.path.join(*filter(None, parts[:end]))
                paths[folder] = old_files if controllers else [file]
    for folder, files in paths.items():
        words = " ".join(_text_of(f"{folder}/{each}") for each in files).split()
        if words and all(map(str.isdigit, words)):  # "max" and -1 are no limit
            yield list(map(int, words))
