"""For each platform: how its wheel is made, and how its Python is run here."""

from __future__ import annotations

import json
import shutil
from abc import ABC, abstractmethod
from pathlib import Path

from platforms.workshop import Workshop, emptied, need_debian, run

MINGW = "x86_64-w64-mingw32-gcc-posix"


class Target(ABC):
    name: str
    uv_platform: str
    tests: tuple[str, ...] = ("tests",)
    left_out: dict[str, str] = {}  # tests that the emulator cannot run, and why
    requirements: tuple[str, ...] = ("scanpy", "numba>=0.63")  # beside the test extra

    def __init__(self, workshop: Workshop) -> None:
        self.workshop = workshop
        self.version = workshop.python_version
        self.home = workshop.place(f"{self.name}/python")

    @abstractmethod
    def make_wheel(self) -> Path:
        """Return a wheel that needs no compiler."""

    @abstractmethod
    def make_python(self) -> Path:
        """Put a Python into ``home``; return its folder for packages."""

    def python(self) -> list[object]:
        return [self.home / "bin" / "python"]

    def variables(self) -> dict[str, object]:
        """No compiler is on this path."""
        return {"PATH": self.home / "bin"}

    def _repaired(self, *command: object) -> Path:
        output = emptied(self.workshop.place(f"{self.name}/repaired"))
        self.workshop.tool(*command, "--wheel-dir", output)
        return next(output.glob("*.whl"))

    def _details(
        self, platform: str, suffix: str, headers: Path, **library: str
    ) -> str:
        """Describe the target's Python to Meson, in the form of PEP 739."""
        details = {
            "schema_version": "1.0",
            "base_prefix": str(self.home),
            "platform": platform,
            "language": {"version": self.version},
            "implementation": {"name": "cpython"},
            "abi": {"flags": [], "extension_suffix": suffix, "stable_abi_suffix": ""},
            "libpython": {"link_extensions": bool(library), **library},
            "c_api": {"headers": str(headers)},
        }
        path = self.workshop.written(f"{self.name}/python.json", json.dumps(details))
        return f"-Dpython.build_config={path}"


class Linux(Target):
    """conda-forge's gcc links to an old C library, which every Linux of today has."""

    name, cpu, conda_platform = "linux", "x86_64", "linux-64"
    uv_platform = "x86_64-manylinux_2_28"

    def make_python(self) -> Path:
        self.workshop.python_for(self.conda_platform, f"{self.name}/python")
        return self.home / "lib" / f"python{self.version}" / "site-packages"

    def make_wheel(self) -> Path:
        workshop, platform = self.workshop, self.conda_platform
        packages = f"gcc_impl_{platform}=14", f"sysroot_{platform}=2.17"
        gcc = workshop.conda(workshop.folder / f"gcc-{self.cpu}", "linux-64", *packages)
        triple = f"{self.cpu}-conda-linux-gnu"
        self.make_python()
        suffix = f".cpython-{self.version.replace('.', '')}-{self.cpu}-linux-gnu.so"
        headers = self.home / "include" / f"python{self.version}"
        options = [
            workshop.cross_file(
                self.name, "linux", self.cpu, gcc / f"bin/{triple}-gcc"
            ),
            self._details(f"linux-{self.cpu}", suffix, headers),
            "-Dc_link_args=-s",
        ]
        wheel = workshop.build(
            self.name, options, _PYTHON_HOST_PLATFORM=f"linux-{self.cpu}"
        )
        workshop.need_tools("auditwheel", "patchelf", "wheel")
        libraries = f"--ldpaths={next(gcc.rglob('libgomp.so.1')).parent}"
        return self._repaired("auditwheel", "repair", libraries, self._unbound(wheel))

    def _unbound(self, wheel: Path) -> Path:
        """That gcc makes each module look for libraries in the compiler's folder."""
        folder = emptied(self.workshop.place(f"{self.name}/unpacked"))
        self.workshop.tool("wheel", "unpack", "--dest", folder, wheel)
        self.workshop.tool("patchelf", "--remove-rpath", *folder.rglob("*.so"))
        self.workshop.tool("wheel", "pack", "--dest-dir", folder, *folder.iterdir())
        return folder / wheel.name


class Arm(Linux):
    """qemu is slow, so only the kernels and the estimators are tested."""

    name, cpu, conda_platform = "arm", "aarch64", "linux-aarch64"
    uv_platform = "aarch64-manylinux_2_28"
    requirements = ()
    tests = tuple(
        f"tests/{each}"
        for each in (
            *("search", "core", "hpmocd", "louvain", "prism", "mocdpso", "pricing"),
            *("temporal", "hierarchy", "front", "evidence", "dask/test_blocks.py"),
            *("dask/test_names.py", "io/test_tables.py", "test_integer_width.py"),
        )
    )
    left_out = {
        "tests/search/test_neighbors.py::test_a_child_process_does_not_hang": (
            "qemu crashes when a forked child starts a thread"
        ),
        "tests/search/test_spare_work.py::test_a_first_import_in_a_forked_child": (
            "qemu makes up /proc/self/stat, which tells of the fork"
        ),
    }

    def python(self) -> list[object]:
        """A script, which is also the ``sys.executable`` of the processes it starts."""
        need_debian("qemu-user", "libc6-arm64-cross", "libstdc++6-arm64-cross")
        # On qemu's default processor, OpenBLAS multiplies small matrices wrongly.
        options = "-cpu neoverse-n1 -L /usr/aarch64-linux-gnu"
        qemu = f"{shutil.which('qemu-aarch64')} {options}"
        line = f'exec {qemu} -0 "$0" "{self.home}/bin/python{self.version}" "$@"'
        script = self.workshop.written("arm/python/bin/emulated", "#!/bin/sh", line)
        script.chmod(0o755)
        return [script]


class Local(Linux):
    """What ``pip install .`` builds here, to compare with."""

    name, requirements = "local", ()

    def make_wheel(self) -> Path:
        return self.workshop.build(self.name, [])


class Clang(Linux):
    """This wheel is only compared with the others, and uses the system's libomp."""

    name, requirements = "clang", ()

    def make_wheel(self) -> Path:
        need_debian("clang-16", "libomp-16-dev")
        return self.workshop.build(self.name, ["-Dwerror=true"], CC="clang-16")


class Windows(Target):
    """MinGW stands in for MSVC. Its modules link to msvcrt, so are not to publish."""

    name, uv_platform = "windows", "x86_64-pc-windows-msvc"

    def make_python(self) -> Path:
        need_debian("gcc-mingw-w64-x86-64-posix")
        self.workshop.python_for("win-64", "windows/python")
        # micromamba puts pip there, and Wine would confuse that folder with Lib.
        shutil.rmtree(self.home / "lib", ignore_errors=True)
        source = Path(__file__).with_name("bcryptprimitives.c")
        run(MINGW, "-shared", "-o", self.home / f"{source.stem}.dll", source)
        shutil.copy(
            source.with_name("wine_clock.py"), self.home / "Lib/sitecustomize.py"
        )
        return self.home / "Lib" / "site-packages"

    def make_wheel(self) -> Path:
        self.make_python()
        digits = self.version.replace(".", "")
        suffix, library = (
            f".cp{digits}-win_amd64.pyd",
            self.home / f"python{digits}.dll",
        )
        options = [
            self.workshop.cross_file(self.name, "windows", "x86_64", MINGW),
            self._details(
                "win-amd64", suffix, self.home / "include", dynamic=str(library)
            ),
            "-Dc_link_args=-s",
        ]
        wheel = self.workshop.build(
            self.name, options, _PYTHON_HOST_PLATFORM="win-amd64"
        )
        folders = (
            Path(run(MINGW, f"-print-file-name={name}").strip()).resolve().parent
            for name in ("libgomp-1.dll", "libwinpthread-1.dll")
        )
        self.workshop.need_tools("delvewheel")
        search = f"--add-path={':'.join(map(str, folders))}"
        return self._repaired("delvewheel", "repair", search, wheel)

    def python(self) -> list[object]:
        need_debian("wine", "wine64")
        if not (self.workshop.folder / "wine" / "system.reg").exists():
            run("wine", "winecfg", "-v", "win10", **self.variables())
        return ["wine", self.home / "python.exe"]

    def variables(self) -> dict[str, object]:
        """NumPy aborts in Wine's own C runtime, so Python's takes its place."""
        runtimes = "ucrtbase,vcomp140,vcruntime140,vcruntime140_1,msvcp140"
        return {
            "WINEPREFIX": self.workshop.folder / "wine",
            "WINEPATH": f"Z:{self.home / 'Library' / 'bin'}",
            "WINEDLLOVERRIDES": f"{runtimes}=n,b;mscoree,mshtml=",
            "WINEDEBUG": "-all",
        }
