"""Each rule for the ends and the weight, with a table that it alone decides."""

import pytest

from mocd._graph.tables import ends, weights

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PAIRS = [(a, (a + step) % 12) for step in (1, 2, 5) for a in range(12)]


def table(header, row):
    rows = (
        row.format(
            a=a, b=b, i=i + 1, t=20 * (i // 6 + 1), w=i * 7 % 4 - 1, s=a % 2, r=b % 2
        )
        for i, (a, b) in enumerate(PAIRS)
    )
    return "\n".join([header, *rows]) + "\n"


ENDS = {
    "only two columns": ("", "{a} {b}", [0, 1]),
    "source and target": ("to,n,from", "{b},3,{a}", ["from", "to"]),
    "twin headings": ("age1,age2,cat1,cat2", "{s},{r},{a},{b}", ["cat1", "cat2"]),
    "after a sorted key": ("", "{t} {a} {b} x{s} x{r}", [1, 2]),
    "first two share names": ("", "{a} {b} 1.5", [0, 1]),
    "shared text": ("", "9{a}9 p{a} p{b}", [1, 2]),
    "shared numbers": ("id,payer,payee", "{i},{a},{b}", ["payer", "payee"]),
    "two kinds of node": ("person,club,fee", "p{a},c{b},1.5", ["person", "club"]),
    "first two columns": ("", "{i} {a} 1.5", [0, 1]),
}
WEIGHTS = {
    "its heading": ("from,to,km,weight", "{a},{b},7,2", "weight"),
    "heading of an amount": ("from,to,km,n_shared", "{a},{b},7,2", "n_shared"),
    "follows the ends": ("", "{a} {b} 2.5 7.5", 2),
    "only negative numbers": ("from,to,km,trust", "{a},{b},7,{w}", "trust"),
    "only numbers": ("", "{a} {b} x {s}.5", 3),
}


def test_every_rule_has_its_table():
    rules = [rule.__name__.replace("_", " ") for rule in (*ends.RULES, *weights.RULES)]
    assert rules == [*ENDS, *list(WEIGHTS)[1:]]


@pytest.mark.parametrize("rule", ENDS)
def test_the_account_names_the_rule_for_the_ends(read, rule):
    header, row, columns = ENDS[rule]
    account = read(table(header, row)).account
    assert (account["ends found by"], account["columns"][:2]) == (rule, columns)


@pytest.mark.parametrize("rule", WEIGHTS)
def test_the_account_names_the_rule_for_the_weight(read, rule):
    header, row, column = WEIGHTS[rule]
    account = read(table(header, row), signed=True).account
    assert (account["weight found by"], account["columns"][2]) == (rule, column)


def test_a_layer_in_front_is_refused_with_the_way_to_read_it(read):
    text = "".join(f"{layer} {a} {b} 1\n" for layer in (1, 2, 3) for a, b in PAIRS)
    with pytest.raises(ValueError, match="layer=0"):
        read(text)
    assert read(text, layer=0).account["layers"] == ["1", "2", "3"]
    assert read("# layerID nodeID nodeID weight\n" + text).n_edges == 36
