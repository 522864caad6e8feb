"""What import-linter cannot see: imports in Cython, and imports past an interface."""

import re
from pathlib import Path

import pytest
from sklearn.base import BaseEstimator

from mocd._core import Effort

SOURCE = Path(__file__).parents[1] / "src" / "mocd"
pytestmark = pytest.mark.skipif(not SOURCE.is_dir(), reason="needs the source tree")


def imports_from_other_packages(pattern):
    for path in SOURCE.glob(f"*/**/{pattern}"):
        own = path.relative_to(SOURCE).parts[0]
        for module in re.findall(
            r"from mocd\.([\w.]+) c?import", path.read_text("utf-8")
        ):
            if module.split(".")[0] != own:
                yield path.name, module


def test_python_reaches_another_package_only_through_its_interface():
    imports = list(imports_from_other_packages("*.py"))
    assert imports
    interfaces = {path.parent.name for path in SOURCE.glob("*/__init__.py")}
    interfaces |= {"_graph.columns", "_graph.tables"}
    assert [each for each in imports if each[1] not in interfaces] == []


def test_kernels_reach_only_the_lowest_packages():
    imports = list(imports_from_other_packages("*.p[xy][dx]"))
    assert imports
    assert {module.split(".")[0] for _, module in imports} <= {"_core", "_utils"}


def test_no_kernel_sets_a_variable_while_it_borrows_the_gil():
    """To release such a variable, Cython takes the GIL at the end of every call."""
    block = re.compile(r"^( +)with gil:\n((?:\1 .*\n)+)", re.MULTILINE)
    bodies = [
        body
        for path in SOURCE.rglob("*.p[xy][dx]")
        for _, body in block.findall(path.read_text("utf-8"))
    ]
    assert bodies
    assert [body for body in bodies if re.search(r"(?m)^ +[\w, ]+ = ", body)] == []


def test_the_manual_lists_every_size_at_which_a_fit_changes():
    manual = (SOURCE.parents[1] / "doc" / "large.rst").read_text("utf-8")
    sizes = {value for name, value in vars(Effort).items() if name.isupper()}
    listed = re.findall(r"(?m)^([\d,]+) (?:nodes|entries|points|values)  ", manual)
    assert {int(size.replace(",", "")) for size in listed} == sizes


def test_every_dunder_is_one_that_python_or_scikit_learn_knows():
    source = "".join(path.read_text("utf-8") for path in SOURCE.rglob("*.py"))
    known = {*dir(dict), *dir(int), *dir(BaseEstimator), "__post_init__", "__getattr__"}
    known |= {"__enter__", "__exit__", "__call__"}
    assert set(re.findall(r"def (__\w+__)\(", source)) <= known
    assert not re.search(r"__dict__|vars\(self\)\.pop", source)
