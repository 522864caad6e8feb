"""The folder that holds compilers, Pythons and builds, and how they get there."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
BUILD_TOOLS = "meson-python", "Cython", "ninja"
# These would make a clean environment unclean, or each start of Python slow.
_UNWANTED = "PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "VIRTUAL_ENV", "CONDA_PREFIX"


def environment(**variables: object) -> dict[str, str]:
    kept = {name: value for name, value in os.environ.items() if name not in _UNWANTED}
    return kept | {name: str(value) for name, value in variables.items()}


def run(*command: object, cwd: Path = PROJECT, **variables: object) -> str:
    """Return what the command prints; if it fails, show that and stop."""
    words = list(map(str, command))
    done = subprocess.run(
        words,
        cwd=cwd,
        env=environment(**variables),
        input="",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        sys.exit(f"{done.stdout}\nThis failed: {' '.join(words)}")
    return done.stdout


def say(text: str) -> None:
    print(f"== {text}", flush=True)


def need_debian(*packages: str) -> None:
    """Install those that are missing, or else name the command that does."""
    if not shutil.which("dpkg-query"):
        sys.exit(f"This needs Debian, for its packages {', '.join(packages)}.")
    listed = run(
        "dpkg-query", "--show", "--showformat=${db:Status-Status} ${Package}\n"
    )
    missing = [
        each for each in packages if f"\ninstalled {each}\n" not in f"\n{listed}"
    ]
    if missing and os.geteuid():
        sys.exit(f"First run: sudo apt-get install {' '.join(missing)}")
    if missing:
        say(f"installing Debian's {', '.join(missing)}")
        run("apt-get", "update")
        install = "apt-get", "install", "--yes", "--no-install-recommends"
        run(*install, *missing, DEBIAN_FRONTEND="noninteractive")


def emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


@dataclass
class Workshop:
    folder: Path
    python_version: str

    def conda(self, prefix: Path, platform: str, *packages: str) -> Path:
        """Install packages of conda-forge into a folder, unless they are there."""
        if not shutil.which("micromamba"):
            sys.exit("This needs micromamba, to get compilers and Pythons.")
        receipt, order = prefix / "packages.txt", " ".join(packages)
        if not receipt.exists() or receipt.read_text("utf-8") != order:
            shutil.rmtree(prefix, ignore_errors=True)
            run(
                *("micromamba", "create", "--yes", "--platform", platform),
                *("--root-prefix", self.folder / "mamba", "--prefix", prefix),
                *("--override-channels", "--channel", "conda-forge", *packages),
                CONDA_OVERRIDE_GLIBC="2.28",
                CONDA_OVERRIDE_OSX="12.0",
            )
            receipt.write_text(order, "utf-8")
        return prefix

    def place(self, name: str) -> Path:
        """Return where something goes that belongs to this version of Python."""
        return self.folder / self.python_version / name

    def python_for(self, platform: str, name: str, *packages: str) -> Path:
        python = f"python={self.python_version}"
        return self.conda(self.place(name), platform, python, *packages)

    @cached_property
    def programs(self) -> Path:
        """Return the folder of this machine's Python, with the tools that build."""
        programs = self.python_for("linux-64", "tools", "pip") / "bin"
        run(programs / "python", "-m", "pip", "install", "uv")
        run(programs / "uv", "pip", "install", "-p", programs / "python", *BUILD_TOOLS)
        return programs

    def tool(self, *command: object, **variables: object) -> str:
        path = os.pathsep.join([str(self.programs), os.environ["PATH"]])
        return run(*command, PATH=path, **variables)

    def need_tools(self, *packages: str) -> None:
        self.tool("uv", "pip", "install", "-p", self.programs / "python", *packages)

    def build(self, name: str, options: list[str], **variables: object) -> Path:
        """Return a wheel of the working tree. Only what has changed is compiled."""
        output = emptied(self.place(f"{name}/built"))
        self.tool(
            *("python", "-m", "pip", "wheel", "--no-deps", "--no-build-isolation"),
            *("--wheel-dir", output, f"-Cbuild-dir={self.place(f'{name}/meson')}"),
            *(f"-Csetup-args={each}" for each in ["-Dopenmp=enabled", *options]),
            PROJECT,
            **variables,
        )
        return next(output.glob("*.whl"))

    def cross_file(self, name: str, system: str, cpu: str, *compiler: object) -> str:
        """Return the option that makes Meson build for another machine."""
        lines = [
            "[binaries]",
            f"c = {list(map(str, compiler))}",
            f"python = '{self.programs / 'python'}'",
            "[host_machine]",
            f"system = '{system}'",
            f"cpu_family = '{cpu}'",
            f"cpu = '{cpu}'",
            "endian = 'little'",
            "[properties]",
            "needs_exe_wrapper = true",
        ]
        return f"--cross-file={self.written(f'{name}/cross.ini', *lines)}"

    def written(self, name: str, *lines: str) -> Path:
        """An unchanged file is left alone, or Meson would start anew."""
        path, text = self.place(name), "\n".join(lines) + "\n"
        if not path.exists() or path.read_text("utf-8") != text:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, "utf-8")
        return path
