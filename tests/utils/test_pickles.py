import io
import pickle

import pytest

import mocd
from mocd._utils import pickles

from reference import ESTIMATORS, karate


def stored_things():
    models = [make(random_state=0).fit(karate()) for make in ESTIMATORS.values()]
    front = models[0].pareto_front_
    history = mocd.TemporalHPMOCD(coupling=1, resolution=1).fit([karate()] * 2)
    in_time = history, history.pareto_front_, history.pareto_front_[0]
    return [
        *models,
        front,
        front.select(),
        mocd.Graph(karate()),
        *in_time,
        mocd.DaskHPMOCD(),
    ]


def test_pickles_name_only_public_classes():
    named = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    Recorder(io.BytesIO(pickle.dumps(stored_things()))).load()
    ours = {(module, name) for module, name in named if module.startswith("mocd")}
    assert ours == {("mocd", name) for name in mocd.__all__ if name[0].isupper()}


def test_a_later_format_is_refused(monkeypatch):
    things = stored_things()
    with monkeypatch.context() as patch:
        patch.setattr(pickles, "FORMAT", pickles.FORMAT + 1)
        dumps = [pickle.dumps(thing) for thing in things]
    for dump in dumps:
        with pytest.raises(ValueError, match="later mocd.*Upgrade"):
            pickle.loads(dump)


def test_a_parameter_newer_than_the_pickle_takes_its_default():
    model = mocd.HPMOCD(n_parents=2, max_iter=3)
    del model.n_parents
    opened = pickle.loads(pickle.dumps(model))
    assert opened.get_params() == mocd.HPMOCD(max_iter=3).get_params()
