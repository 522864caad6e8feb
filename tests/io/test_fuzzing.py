"""Damaged files. MOCD_FUZZ_ROUNDS sets how many are made of each sample."""

import io
import os
import random
import warnings

import pandas as pd
import pytest
import scipy.io
from scipy import sparse

from mocd import Graph, read_graph
from mocd.io import FORMATS

from file_samples import PATH, SAMPLES, file_name

ROUNDS = int(os.environ.get("MOCD_FUZZ_ROUNDS", 125))
PIECES = [*b"\n\n  \t,;\"'#%*[]{}<>&-.:=!/\\019e", 0, 0xE9]
WORDS = b"99999999999999999999 *Edges *Matrix *Network nan 1e999 &#0; {' null [] -- "
WORDS += b"subgraph labels: nm=2 nr=2 \xc2\xb2 TRUE edgedef> dynamic"
TEXT_FORMATS = [name for name, each in FORMATS.items() if each.is_text]
OPTIONS = [{}] * 9 + [{"bipartite": True}, {"directed": True}, {"weight": None}]
OPTIONS += [{"layer": 2}, {"header": True}, {"source": 1}, {"sheet": 1}]
TABLES = {
    "flags": "a,b,tie\n"
    + "".join(f"{a},{b},{int(a < b)}\n" for a in "xyz" for b in "xyz"),
    "incidence": ",p,q,r\nx,0,1,1\ny,1,0,0\n",
    "numbers": "id,a,b,start\n"
    + "".join(f"{i},{i % 4},{i % 7},2001\n" for i in range(9)),
}


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 5)):
        start, other = rng.randrange(len(content) + 1), rng.randrange(len(content) + 1)
        patches = b"", rng.choice(WORDS.split()), content[other : other + 12]
        patch = rng.choice([*patches, *[bytes([rng.choice(PIECES)])] * 3])
        content[start : start + rng.choice([0, 0, 1, 1, len(patch), 4, 999])] = patch
    return bytes(content)


def outcome(content, name="", **options):
    file = io.BytesIO(content)
    file.name = name
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            return type(read_graph(file, **options))
    except ValueError as error:
        # Such words would come from a slip of ours, not from a check.
        assert not any(slip in str(error) for slip in ("unpack ", "zip()", "empty seq"))
        return ValueError


@pytest.mark.parametrize("name", SAMPLES | TABLES)
def test_text_gives_a_graph_or_a_value_error(name):
    rng, content = random.Random(name), (SAMPLES | TABLES)[name].encode()
    outcomes = {outcome(content, file_name(name))}
    for _ in range(ROUNDS):
        format = rng.choice(TEXT_FORMATS) if rng.random() < 0.2 else None
        options = rng.choice(OPTIONS) | {"format": format}
        outcomes.add(outcome(damaged(content, rng), file_name(name), **options))
    assert outcomes == {Graph, ValueError}


@pytest.mark.parametrize("format", ["mat", "parquet"])
def test_binary_files_give_a_graph_or_a_value_error(format):
    file, rng = io.BytesIO(), random.Random(0)
    if format == "mat":
        scipy.io.savemat(file, {"p": {"A": sparse.csc_array(PATH)}, "b": [[1, 2]]})
    else:
        pytest.importorskip("pyarrow")
        pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"]}).to_parquet(file)
    outcomes = {outcome(file.getvalue())}
    for _ in range(ROUNDS // 25 if format == "mat" else ROUNDS):  # each is a process
        content = bytearray(file.getvalue())
        for _ in range(rng.randint(1, 3)):
            content[rng.randrange(len(content))] = rng.choice(
                [0, 1, rng.randrange(256)]
            )
        outcomes.add(outcome(bytes(content)))
    assert outcomes == {Graph, ValueError}
