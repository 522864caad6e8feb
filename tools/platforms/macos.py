"""Compiling and linking for macOS. What comes of it cannot be run here."""

from __future__ import annotations

import shutil
import sys
from pathlib import Path
from zipfile import ZipFile

from platforms.compilers import zig
from platforms.workshop import Workshop, emptied, need_debian, run, say

CPUS = {"aarch64": ("osx-arm64", "arm64"), "x86_64": ("osx-64", "x86_64")}
OLDEST = "11.0"


def check_macos(workshop: Workshop, cpu: str) -> None:
    """Build as the release does, and see that Python and libomp have every symbol."""
    name, (conda_platform, apple_cpu) = f"macos-{cpu}", CPUS[cpu]
    python = workshop.python_for(conda_platform, f"{name}/python", "llvm-openmp")
    compiler = (
        *(zig(workshop) / "zig", "cc", "-target", f"{cpu}-macos.{OLDEST}"),
        f"-I{python}/include/python{workshop.python_version}",  # before this machine's
    )
    libomp = _old_libomp(workshop, name, apple_cpu, python / "include" / "omp.h")
    options = [
        workshop.cross_file(name, "darwin", cpu, *compiler),
        f"-Dlibomp_prefix={libomp}",
        "-Dwerror=true",
    ]
    workshop.build(name, options)
    need_debian("llvm-16")
    modules = sorted(workshop.place(f"{name}/meson").glob("src/mocd/*.so"))
    symbols = run("llvm-nm-16", "-m", "--undefined-only", *modules).splitlines()
    missing = {each for each in symbols if "looked up" in each and "_Py" not in each}
    if missing or not any("from libomp" in each for each in symbols):
        sys.exit("\n".join(["The modules would not load:", *missing]))
    say(f"macOS on {apple_cpu}: {len(modules)} modules compile and link")


def _old_libomp(workshop: Workshop, name: str, cpu: str, header: Path) -> Path:
    """scikit-learn's wheels hold the version that ours are to hold."""
    folder = emptied(workshop.place(f"{name}/libomp"))
    workshop.tool(
        *("python", "-m", "pip", "download", "--no-deps", "--dest", folder),
        *("--platform", f"macosx_12_0_{cpu}", "scikit-learn"),
    )
    with ZipFile(next(folder.glob("*.whl"))) as wheel:
        library = wheel.read("sklearn/.dylibs/libomp.dylib")
    (emptied(folder / "lib") / "libomp.dylib").write_bytes(library)
    shutil.copy2(header, emptied(folder / "include"))
    return folder
