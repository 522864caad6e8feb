"""Which rows and columns of a table make its edges."""

import io
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

from mocd import Graph, read_graph

from reference import edges_of

NAMES = ["Ann", "Bob", "Cy", "Dee", "Eve", "Fay"]
PLACES = (0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5), (1, 4), (0, 5)
WEIGHTS = 3, 1, 4, 1, 5, 9, 2, 6, 5
PAIRS = [(NAMES[a], NAMES[b]) for a, b in PLACES]
WEIGHTED = dict(zip(map(frozenset, PAIRS), WEIGHTS, strict=True))
PLAIN = dict.fromkeys(WEIGHTED, 1)


def table(header, row, pairs=PAIRS):
    """In the pattern, {a} and {b} are the ends, {w} the weight and {i} the row."""
    rows = (
        row.format(a=a, b=b, w=w, i=i + 1, k="xy"[i % 2], n=len(a), m=len(b))
        for i, ((a, b), w) in enumerate(zip(pairs, WEIGHTS, strict=True))
    )
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize(
    ("header", "row", "edges"),
    [
        (",who,whom", "{i},{a},{b}", PLAIN),
        ("Unnamed: 0,who,whom,weight", "{i},{a},{b},{w}", WEIGHTED),
        (",0,1", "{i},{a},{b}", PLAIN),
        ("0,1", "{a},{b}", PLAIN),
        ('"V1" "V2"', '"{i}" "{a}" "{b}"', PLAIN),
        ("from to Freq", "{i} {a} {b} {w}", WEIGHTED),
        ("id;payer;payee;amount", "{i}7;{a};{b};{w}", WEIGHTED),
        ("gene_1\tgene_2", "{a}\t{b}", PLAIN),
        ("person,friend", "{a},{b}", PLAIN),
        ("#node1\tnode2\tfusion\tcombined_score", "{a}\t{b}\t0.5\t{w}", WEIGHTED),
        ("# kind geneA geneB n", "{k} {a} {b} {w}", WEIGHTED),
        ("who,whom,tags", "{a},{b},{k};z", PLAIN),
        ("", "{a} {b} {w};", WEIGHTED),
        ("tf,target,source", "{a},{b},{k}", PLAIN),
        ("start,end,wife,husband", "2001-02-0{i},2011-02-0{i},{a},{b}", PLAIN),
        ("wife,husband,from,to", "{a},{b},199{i},200{w}", PLAIN),
        ("size_a,size_b,name_a,name_b", "{n},{m},{a},{b}", PLAIN),
        ("People,,,More\nid,payer,payee,weight", "{i},{a},{b},{w}", WEIGHTED),
        ("wife,husband,start,end", "{a},{b},{i} May 2001,June {i} 2011", PLAIN),
        ("subject,relation,object", "{a},{k},{b}", PLAIN),
        ("", "{a} {b} 158300000{i}000", PLAIN),
        ("", "{a} {b} {i}", PLAIN),
        ("", "2020-01-0{i},{a},{b},{k},{w}", WEIGHTED),
    ],
)
@pytest.mark.filterwarnings("error", "ignore:The (column|numbers).*Set weight")
def test_ends_and_weights_are_found(read, header, row, edges):
    assert edges_of(read(table(header, row))) == edges


def test_memory_and_parquet_choose_as_files_do(tmp_path):
    frame = pd.read_csv(io.StringIO(table("source,gene_a,gene_b,n", "{k},{a},{b},{w}")))
    assert edges_of(Graph.from_edges(frame)) == WEIGHTED
    pytest.importorskip("pyarrow")
    frame.assign(lists=[[1]] * 9).iloc[[8, *range(8)]].to_parquet(tmp_path / "g")
    assert edges_of(read_graph(tmp_path / "g")) == WEIGHTED


@pytest.mark.parametrize(("no", "yes"), ["01", ("FALSE", "TRUE"), ("no", "yes")])
@pytest.mark.parametrize(
    "pairs",
    [[*product(NAMES, NAMES)], [*combinations(NAMES, 2)]],
    ids=["ordered", "unordered"],
)
def test_a_table_of_all_pairs(read, pairs, no, yes):
    rows = [f"{a},{b},{yes if {a, b} in map(set, PAIRS) else no}" for a, b in pairs]
    graph = read("\n".join(["from,to,married", *rows]))
    assert edges_of(graph) == PLAIN
    assert graph.account["rows marked as no edge"] == sum(no in row for row in rows)


@pytest.mark.parametrize("delimiter", ",\t ")
@pytest.mark.parametrize("name", ["#tag", "%done", "#N/A"])
def test_names_may_start_like_comments(read, name, delimiter):
    row = delimiter.join(["{a}", "{b}", "{w}"])
    text = table("# made by me", row).replace("Ann", name) + "# the end\n"
    graph = read(text)
    assert (graph.n_edges, graph.nodes[0]) == (9, name)
    assert graph.account["comments among the rows"] == 1


def test_every_dropped_row_is_counted(read):
    account = read("My title\nfrom,to,n\na,b,2\n#c,d,1\nb,c,0\nc,d,1\n").account
    counts = "title rows", "comments among the rows", "edges of weight 0"
    assert [account[key] for key in counts] == [1, 1, 1]
    graph = read(2 * table("from,to", "{a},{b}"))
    assert (graph.nodes, graph.account["repeated headers"]) == (NAMES, 1)


def test_numbers_of_unknown_meaning_get_a_warning(read):
    with pytest.warns(UserWarning, match="'km'.*ignored"):
        assert edges_of(read(table("from,to,km", "{a},{b},{w}"))) == PLAIN


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("Id,Label,Team,Age", "{i},N{i},{k},2{w}"), "table of nodes"),
        (table("name,team", "N{i},{k}"), "table of nodes"),
        (table("", "{i} N{i}"), "table of nodes"),
        (table(",height,age", "N{i},1.{w},2{w}"), "table of nodes"),
        ("".join(f"{i} {i + 1} {i + 2}\n" for i in range(20)) + "20 1 2\n", "may be"),
        ("1 2 3 4 5 6 7\n2 3\n3 8 9\n", "adjlist"),
        (
            "a,b,km\n"
            + "".join(f"{a},{b},{len(a + b)}\n" for a, b in combinations(NAMES, 2)),
            "every pair.*'km'",
        ),
        (table("from,to,weight", "{a},{b},{w}").replace("9", "x"), "line 7.*'x'"),
        (table("p,x,y,note", "N{i},1,0,{k}").replace("1,0,x", "0,1,x"), "0 and 1"),
        (table("target,score", "{a},0.{w}"), "seems to hold weights"),
        ("id,payer,payee,weight\n", "no edges"),
        (table("a,b,tie", "{a},{b},1").replace(",1", ",?", 1), r"mark the edges.*\?"),
        (",p\nx,0,1,1\ny,1,0,0\n", "names 2 rows and 2 columns"),
        ("a," * 200_000, "limit is 131,072 fields"),
        ("p edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_doubt_is_refused(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_the_argument_settles_it(read):
    assert read(table("name,team", "N{i},{k}"), source=0, target=1).n_edges == 9


MEMBERS = pd.DataFrame(
    [[1, 0, 1], [0, 1, 1], [1, 1, 0]], ["Ann", "Bob", "Cy"], list("xyz")
)


@pytest.mark.parametrize("n_rows", [2, 3])
@pytest.mark.parametrize("corner", ["", "person"])
@pytest.mark.parametrize("bipartite", [False, True])
def test_incidence_tables(read, n_rows, corner, bipartite):
    frame = MEMBERS[:n_rows]
    graph = read(frame.to_csv(index_label=corner), bipartite=bipartite)
    assert graph.nodes == [*frame.index, *frame.columns]
    assert np.array_equal(graph.adjacency.toarray()[:n_rows, n_rows:], frame)


@pytest.mark.parametrize(
    ("header", "rows", "nodes"),
    [
        ('"","V1","V2","V3"', "123", list("123")),
        ('"V1","V2","V3"', "123", list("123")),
        (",X1a,b.c,d", ["1a", "b c", "d"], ["1a", "b c", "d"]),
        (",u,v,w", "uvw", list("uvw")),
        (",a,b,c", "012", list("abc")),
    ],
)
def test_matrices_as_r_and_pandas_name_them(read, header, rows, nodes):
    cells = "0,2,0", "2,0,3", "0,3,0"
    graph = read("\n".join([header, *map(",".join, zip(rows, cells, strict=True))]))
    assert edges_of(graph) == {frozenset(nodes[:2]): 2, frozenset(nodes[1:]): 3}


def test_ragged_rows_that_cover_every_node_are_an_adjacency_list(read):
    graph = read("a b c d\nb c\nc\nd\ne\n")
    assert (graph.n_nodes, graph.n_edges) == (5, 4)
