import doctest

import pytest

import mocd


@pytest.mark.parametrize(
    "name", ["HPMOCD", "PRISM", "MOCDPSO", "Louvain", "ReducedCostSearch"]
)
def test_the_example_runs(name):
    text = getattr(mocd, name).__doc__
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > failed == 0
