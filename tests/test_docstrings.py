import doctest
import inspect
import re

import pytest

import mocd


def public_things():
    for name in mocd.__all__:
        thing = getattr(mocd, name)
        if inspect.ismodule(thing):
            yield from ((f"{name}.{n}", getattr(thing, n)) for n in thing.__all__)
            continue
        yield name, thing
        for part, method in inspect.getmembers(thing, inspect.isroutine):
            module = getattr(method, "__module__", None) or ""
            if (
                callable(method)
                and not part.startswith("_")
                and module.startswith("mocd")
            ):
                yield f"{name}.{part}", method


THINGS = dict(public_things())


@pytest.mark.parametrize("name", THINGS)
def test_every_parameter_is_described_and_the_example_runs(name):
    thing = THINGS[name]
    text = inspect.getdoc(thing)
    described = {
        word.strip("* ")
        for line in text.splitlines()
        if " : " in line
        for word in line.partition(" : ")[0].split(",")
    }
    assert set(inspect.signature(thing).parameters) - {"self"} <= described
    gives_nothing = inspect.signature(thing).return_annotation == "None"
    assert inspect.isclass(thing) or gives_nothing or "Returns\n-------" in text
    assert not re.search(r"\w ---", text), "a heading has run into its text"
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > failed == 0
