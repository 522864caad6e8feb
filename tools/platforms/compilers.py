"""The quick check: what other compilers would say of the kernels' C code."""

from __future__ import annotations

import re
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from platforms.workshop import PROJECT, Workshop, run, say

HEADERS = PROJECT / "src" / "mocd" / "_core"
# What gcc and clang both accept, and MSVC does not.
_NOT_STANDARD = "-Wvla", "-Wpointer-arith", "-Wgnu"
_NOT_FOR_MSVC = re.compile(
    r"__attribute__|__builtin_|__atomic_|__asm__|__int128|__typeof__"
    r"|pragma omp .*\b(task|simd|collapse|min *:|max *:|atomic \w)"  # after OpenMP 2.0
)
_AS_MSVC = (
    *("-undef", "-w", "-U__has_attribute", "-U__has_builtin", "-D_MSC_VER=1930"),
    *("-D_WIN32", "-D_OPENMP=200203", "-DPy_PYTHON_H", "-DPY_VERSION_HEX=0x030B0000"),
)


def zig(workshop: Workshop) -> Path:
    """Return a clang that brings the C libraries of Windows and macOS."""
    workshop.need_tools("ziglang")
    return Path(
        workshop.tool(
            "python", "-c", "import ziglang; print(*ziglang.__path__)"
        ).strip()
    )


def check_compilers(workshop: Workshop) -> None:
    """Stop at the first kernel that another compiler would refuse, or warn of."""
    folder = workshop.place("translated")
    workshop.tool("meson", "setup", folder)
    workshop.tool("meson", "compile", "-C", folder, "kernels")
    sources = [
        folder / "src" / "mocd" / f"{each.stem}.c"
        for each in PROJECT.glob("src/**/*.pyx")
    ]
    home = zig(workshop)
    clang, system = [home / "zig", "clang", f"-I{HEADERS}"], home / "lib/libc/include"
    mac = workshop.python_for("osx-arm64", "macos/python", "llvm-openmp")
    windows = workshop.python_for("win-64", "windows/python")
    syntax = [*clang, "-fsyntax-only", "-std=c11", "-fopenmp", "-Wall", "-Werror"]
    syntax += ["-nostdinc", f"-isystem{home / 'lib/include'}"]
    for_macos = [
        *(*syntax, "--target=arm64-apple-macos11", f"-isystem{system}/any-darwin-any"),
        *(
            f"-isystem{mac}/include",
            f"-isystem{mac}/include/python{workshop.python_version}",
        ),
    ]
    for_windows = [
        *(*syntax, *_NOT_STANDARD, "--target=x86_64-w64-mingw32", "-DMS_WIN64="),
        *(f"-isystem{system}/any-windows-any", f"-isystem{windows}/include"),
        f"-idirafter{mac}/include",  # for omp.h
    ]
    checks = {
        "clang for macOS": partial(run, *for_macos),
        "clang for Windows": partial(run, *for_windows),
        "the code that MSVC sees": partial(_check_for_msvc, clang),
    }
    with ThreadPoolExecutor(4) as pool:
        for name, check in checks.items():
            list(pool.map(check, sources))
            say(f"{name}: {len(sources)} kernels pass")


def _check_for_msvc(clang: list[object], source: Path) -> None:
    """clang knows gcc's extensions in any mode, so look for them in the text."""
    text = source.read_text("utf-8").replace(
        '#include "intrinsics.h"', (HEADERS / "intrinsics.h").read_text("utf-8")
    )
    alone = source.with_suffix(".msvc.c")
    alone.write_text(re.sub(r"(?m)^\s*#\s*include.*", "", text), "utf-8")
    for line in run(*clang, "-E", *_AS_MSVC, alone).splitlines():
        if _NOT_FOR_MSVC.search(line):
            sys.exit(f"MSVC would refuse this in {source.name}: {line.strip()}")
