"""What importing the package does, each in a fresh interpreter."""

import os
import subprocess
import sys

import pytest

import mocd


def printed_by(code):
    settings = "OMP_WAIT_POLICY", "GOMP_SPINCOUNT", "KMP_BLOCKTIME"
    environment = {k: v for k, v in os.environ.items() if k not in settings}
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, env=environment, text=True).splitlines()[-1]


def test_help_does_not_import_scikit_learn():
    code = """if True:
        import contextlib, sys
        from mocd.cli import main
        with contextlib.suppress(SystemExit):
            main(["--help"])
        print("sklearn" in sys.modules)"""
    assert printed_by(code) == "False"


def test_other_libraries_do_not_inherit_how_threads_wait():
    code = "import os, mocd._utils.threads; print('GOMP_SPINCOUNT' in os.environ)"
    assert printed_by(code) == "False"


def test_every_public_name_is_listed_and_loads():
    assert set(mocd.__all__) <= set(dir(mocd))
    assert all(getattr(mocd, name) for name in mocd.__all__)
    with pytest.raises(AttributeError, match="Leiden"):
        _ = mocd.Leiden
