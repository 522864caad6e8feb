"""The limits that Linux's control groups set for this process; elsewhere, none."""

from __future__ import annotations

from contextlib import suppress

_GROUPS_OF_PROCESS = "/proc/self/cgroup"
_GROUPS = "/sys/fs/cgroup"


def _text_of(path: str) -> str:
    with suppress(OSError, ValueError), open(path, encoding="utf-8") as file:
        return file.read()
    return ""


def group_files(controller: str, file: str, old_files: list[str]) -> list[list[str]]:
    """Return where a setting stands, for the process's own group and each above it.

    That is one file, or under the first version of cgroups the ``old_files``.
    """
    lines = ["0::/", f"0:{controller}:/"]  # in a container, its own group is the root
    names: dict[str, list[str]] = {}
    for line in lines + _text_of(_GROUPS_OF_PROCESS).splitlines():
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            parts = [_GROUPS, controller if controllers else "", *name.split("/")]
            for end in range(2, len(parts) + 1):
                folder = "/".join(filter(None, parts[:end]))
                names[folder] = old_files if controllers else [file]
    return [[f"{folder}/{each}" for each in names[folder]] for folder in names]


def numbers_in(files: list[str]) -> list[int]:
    """Return none if the files are missing, or say "max" or -1 for no limit."""
    words = " ".join(map(_text_of, files)).split()
    return list(map(int, words)) if all(map(str.isdigit, words)) else []
