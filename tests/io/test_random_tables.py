"""Random graphs in random dialects come back as they were, or are refused."""

import csv
import io
import os
import random
from collections import Counter

import networkx as nx
import pandas as pd
import pytest

from mocd import read_graph

from reference import edges_of

N_TABLES = int(os.environ.get("MOCD_FUZZ_ROUNDS", 125))
END_NAMES = [
    *("source target", "From To", "gene_1 gene_2", "caller callee", "personA personB"),
    *("Var1 Var2", "ego alter", "protein1 protein2", "winner loser", "u v"),
]
WEIGHT_NAMES = "weight", "Freq", "n", "combined_score", "count", "shared_weight"


def random_names(rng, count):
    def word():
        return "".join(rng.choice("bdklmrst") + rng.choice("aeiou") for _ in range(3))

    style = rng.choice([
        lambda i: word().title(),
        lambda i: f"{word().title()} {word().title()}",
        lambda i: f"{word().upper()}{i}",
        lambda i: rng.choice(["#", "", "", "%"]) + word() + str(i),
        lambda i: f"n{i}",
        lambda i: str(i),
        lambda i: str(i + 1),
        lambda i: str(1000 + 37 * i),
    ])  # fmt: skip
    names = [style(i) for i in range(count)]
    return names if len(set(names)) == count else random_names(rng, count)


def extra_columns(rng, n_rows):
    def cells(make):
        return [str(make(i)) for i in range(n_rows)]

    first = rng.randrange(2)
    return {
        rng.choice(["", "Unnamed: 0", "id", "row", "no"]): cells(lambda i: i + first),
        "date": cells(lambda _: f"20{rng.randrange(10, 25)}-0{rng.randint(1, 9)}-15"),
        "when": cells(lambda _: rng.randrange(10**12, 17 * 10**11)),
        "year": cells(lambda _: rng.randrange(1990, 2020)),
        rng.choice(["source", "database"]): cells(lambda _: rng.choice(["lab", "web"])),
        "topics": cells(
            lambda _: ";".join(rng.sample(["x", "y", "z"], rng.randint(1, 3)))
        ),
        "ref": cells(lambda i: f"E{7 * i:04}"),
        "checked": cells(lambda _: rng.choice(["TRUE", "FALSE"])),
    }


def random_matrix(rng, names, pairs):
    """A named matrix, with sums in none, one or both of its margins."""
    edges = {frozenset(pair): rng.randint(1, 9) for pair in pairs}
    rows = [[edges.get(frozenset([a, b]), 0) for b in names] for a in names]
    frame, word = pd.DataFrame(rows, names, names), rng.choice(["Total", "All", "sum"])
    if rng.random() < 0.7:
        frame[word] = frame.sum(axis=1)
    if rng.random() < 0.7:
        frame.loc[word] = frame.sum()
    return frame.to_csv(sep=rng.choice(",;\t"), quoting=csv.QUOTE_ALL), edges, {}


def random_contacts(rng, names, pairs):
    """Repeated pairs after a rising time or a layer, perhaps with the ends' roles."""
    drawn, is_timed = rng.choices(pairs, k=3 * len(pairs)), rng.random() < 0.5
    roles = {name: rng.choice(["PAT", "DOC", "NUR"]) for name in names}
    step, width = rng.choice([3, 3, 30] if is_timed else [20, 50]), rng.choice([3, 5])
    rows = [
        [(i // step + 1) * (20 if is_timed else 1), a, b, roles[a], roles[b]][:width]
        for i, (a, b) in enumerate(drawn)
    ]
    text = "".join("\t".join(map(str, row)) + "\n" for row in rows)
    options = {} if is_timed else {"layer": 0}
    return text, dict(Counter(map(frozenset, drawn))), options


def random_table(rng):
    """Return the text, the edges that it stands for, and the kind to ask for."""
    size = rng.choice([8, 12, 30, 80])
    graph = nx.gnm_random_graph(size, rng.randint(3 * size // 2, 5 * size // 2), rng)
    names = random_names(rng, size)
    pairs = [(names[a], names[b]) for a, b in graph.edges]
    if rng.random() < 0.5:
        pairs = [pair[:: rng.choice([1, -1])] for pair in rng.sample(pairs, len(pairs))]
    if rng.random() < 0.2:
        return rng.choice([random_matrix, random_contacts])(rng, names, pairs)
    has_header, delimiter = rng.random() < 0.8, rng.choice(",;\t |")
    ends = zip(rng.choice(END_NAMES).split(), zip(*pairs, strict=True), strict=True)
    columns, weights = list(ends), [1] * len(pairs)
    if rng.random() < 0.6:
        weights = [
            rng.randint(1, 9) / scale for scale in [rng.choice([1, 4])] * len(pairs)
        ]
        mark = rng.choice(".,") if delimiter == ";" else "."
        cells = [f"{weight:g}".replace(".", mark) for weight in weights]
        columns.append((rng.choice(WEIGHT_NAMES), cells))
    if signed := has_header and rng.random() < 0.2:
        signs = [1, -1, *rng.choices([1, -1], k=len(pairs) - 2)]
        words = rng.choice([" 1 -1", " + -", " positive negative"]).split(" ")
        columns.append(("sign", [words[sign] for sign in signs]))
        weights = [weight * sign for weight, sign in zip(weights, signs, strict=True)]
    extras = extra_columns(rng, len(pairs))
    for name in rng.sample(list(extras), rng.randrange(4)):
        if name not in dict(columns) and (name or delimiter != " "):
            columns.insert(rng.randint(0, len(columns)), (name, extras[name]))
    if has_header and rng.random() < 0.3:
        rng.shuffle(columns)
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
    ending = rng.choice(["\n", "\r\n"])
    writer = csv.writer(
        text, delimiter=delimiter, quoting=quoting, lineterminator=ending
    )
    text.write(rng.choice(["", "", "# Exported on Monday\n"]))
    if has_header:
        text.write(rng.choice(["", "", "", "#"]) * (quoting == csv.QUOTE_MINIMAL))
        writer.writerow(name for name, _ in columns)
    writer.writerows(zip(*(cells for _, cells in columns), strict=True))
    edges = dict(zip(map(frozenset, pairs), weights, strict=True))
    return text.getvalue(), edges, {"signed": signed}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("batch", range(4))
def test_the_same_graph_or_a_refusal(batch):
    n_refused = 0
    for seed in range(batch, 4 * N_TABLES, 4):
        text, edges, kind = random_table(random.Random(seed))
        try:
            found = edges_of(read_graph(io.StringIO(text), **kind))
        except ValueError:
            n_refused += 1
        else:
            assert found == edges, f"seed {seed}:\n{text[:300]}"
    assert n_refused < 0.06 * N_TABLES
