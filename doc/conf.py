"""Sphinx settings. The pages are plain reStructuredText, which a code host can show."""

import doctest
import re

from docutils import nodes
from sphinx.addnodes import pending_xref

import mocd

project = "mocd"
release = mocd.__version__
copyright = "The mocd developers"

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.doctest",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["examples", "_build"]
html_theme = "furo"

autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False
sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "gallery",
    "abort_on_example_error": True,
    "download_all_examples": False,
    "write_computation_times": False,
}
doctest_default_flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
# Examples write files.
doctest_global_setup = """
import os, tempfile
_before, _scratch = os.getcwd(), tempfile.TemporaryDirectory()
os.chdir(_scratch.name)
"""
doctest_global_cleanup = "os.chdir(_before); _scratch.cleanup()"


def link_up(app, tree):
    """Point links at the built pages, and public names at the API."""
    for link in tree.findall(nodes.reference):
        if "://" not in (target := link.get("refuri", "://")):
            target = re.sub(r"^examples/(\w+)\.py", r"gallery/\1.html", target)
            link["refuri"] = target.replace(".rst", ".html")
    for literal in list(tree.findall(nodes.literal)):
        name = literal.astext().removeprefix("mocd.")
        is_public = re.fullmatch(r"[\w.]+", name) and name.split(".")[0] in mocd.__all__
        if is_public and isinstance(literal.parent, nodes.paragraph):
            target = {"refdomain": "py", "reftype": "obj", "reftarget": f"mocd.{name}"}
            literal.replace_self(pending_xref("", literal.deepcopy(), **target))


def setup(app):
    app.connect("doctree-read", link_up)
