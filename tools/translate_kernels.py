"""Translate all kernels to C, for the build.

Cython takes longer to start than to translate a kernel, so a few processes do them all.
"""

from __future__ import annotations

import argparse
import filecmp
import hashlib
import os
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

from Cython import __version__
from Cython.Compiler import Main
from Cython.Compiler.CmdLine import parse_command_line

KERNELS_PER_PROCESS = 4  # fewer would not pay for its start


def with_headers(source: Path, package: Path) -> set[Path]:
    """Return the kernel, and every header of ours that it reads."""
    files, unread = set(), [source, source.with_suffix(".pxd")]
    while unread:
        if (path := unread.pop()).exists() and path not in files:
            files.add(path)
            modules = re.findall(
                r"from mocd\.([\w.]+) cimport", path.read_text("utf-8")
            )
            unread += [package / f"{each.replace('.', '/')}.pxd" for each in modules]
    return files


def translate(source: Path, package: Path, folder: Path, flags: list[str]) -> bool:
    """Leave an unchanged C file untouched, so that it is not compiled again."""
    target, draft = folder / f"{source.stem}.c", folder / f"{source.stem}.draft.c"
    inputs = [path.read_bytes() for path in sorted(with_headers(source, package))]
    digest = hashlib.sha256(repr([inputs, flags, __version__]).encode()).hexdigest()
    stamp = folder / f"{source.stem}.inputs"
    if target.exists() and stamp.exists() and stamp.read_text("utf-8") == digest:
        return True
    options, sources = parse_command_line([*flags, str(source), "-o", str(draft)])
    if Main.compile(sources, options).num_errors:
        return False
    if not target.exists() or not filecmp.cmp(draft, target, shallow=False):
        draft.replace(target)
    draft.unlink(missing_ok=True)
    stamp.write_text(digest, "utf-8")
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("package", type=Path)
    parser.add_argument("depfile", type=Path, help="the C files go beside it")
    parser.add_argument("flags", nargs=argparse.REMAINDER, help="Cython's own")
    arguments = parser.parse_args()
    sources = sorted(arguments.package.resolve().rglob("*.pyx"))
    folder, count = arguments.depfile.parent, len(sources)
    headers = sorted(arguments.package.resolve().rglob("*.pxd"))
    names = " ".join(path.as_posix().replace(" ", r"\ ") for path in headers)
    rule = f"{arguments.depfile.as_posix()[:-2]}: {names}\n"
    arguments.depfile.write_text(rule, "utf-8")
    n_processes = min(os.cpu_count() or 1, count // KERNELS_PER_PROCESS)
    with ProcessPoolExecutor(n_processes) as pool:
        settings = arguments.package.resolve(), folder, arguments.flags
        done = pool.map(translate, sources, *map(repeat, settings))
        return 0 if all(list(done)) else 1


if __name__ == "__main__":
    sys.exit(main())
