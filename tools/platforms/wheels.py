"""Installing a wheel into a clean environment, and testing it there."""

from __future__ import annotations

import shutil
import subprocess
import sys
from pathlib import Path

from platforms.targets import Target
from platforms.workshop import PROJECT, emptied, environment, run, say

LARGEST_WHEEL = 5e6  # bytes


def build(target: Target) -> Path:
    say(f"{target.name}: building for Python {target.version}")
    wheel = target.make_wheel()
    size = wheel.stat().st_size
    say(f"{target.name}: {wheel.name} has {size / 1e6:.1f} MB")
    if size > LARGEST_WHEEL:
        sys.exit(f"A wheel may have {LARGEST_WHEEL / 1e6:.0f} MB.")
    return wheel


def copy_to_dist(wheel: Path) -> Path:
    (PROJECT / "dist").mkdir(exist_ok=True)
    return Path(shutil.copy(wheel, PROJECT / "dist"))


def install(target: Target, wheel: Path) -> None:
    """The dependencies come as wheels too, and the target's own pip takes ours."""
    target.workshop.tool(
        *("uv", "pip", "install", "--target", emptied(target.make_python())),
        *("--python", target.workshop.programs / "python", "--compile-bytecode"),
        *("--python-platform", target.uv_platform, "--only-binary", ":all:"),
        *("--requirements", PROJECT / "pyproject.toml", "--extra", "test"),
        *("pip", *target.requirements),
    )
    run_python(target, "-m", "pip", "install", "--no-index", wheel)
    version = run_python(target, "-m", "mocd", "--version").strip()
    say(f"{target.name}: installed {version}")
    if "with threads" not in version:
        sys.exit("The wheel has no threads.")


def run_python(target: Target, *arguments: object) -> str:
    return run(*target.python(), *arguments, **target.variables())


def passes_tests(target: Target, arguments: list[str]) -> bool:
    """Run pytest with these arguments, or on all the target's tests, on two threads."""
    options = ["-q", "-rfEs", "-p", "no:cacheprovider", "--disable-warnings"]
    options += "-o", "faulthandler_timeout=900", "-o", "faulthandler_exit_on_timeout=1"
    for test, reason in target.left_out.items():
        say(f"{target.name}: {test} is left out, since {reason}")
        options += "--deselect", test
    command = *target.python(), "-m", "pytest", *options, *(arguments or target.tests)
    # Under Wine, Python starts only if all its streams are pipes.
    with subprocess.Popen(
        list(map(str, command)),
        cwd=PROJECT,
        env=environment(**target.variables(), OMP_NUM_THREADS=2),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        bufsize=0,
    ) as tests:
        while text := tests.stdout.read(4096):
            sys.stdout.buffer.write(text)
            sys.stdout.flush()
    return tests.returncode == 0
