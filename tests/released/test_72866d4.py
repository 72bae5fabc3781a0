"""What commit 72866d4 released. Its code wrote the files beside this one; never regenerate them."""

import argparse
import importlib
import inspect
import json
import pickle
import pkgutil
import shlex
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from sklearn.base import clone

from hte import HTE
from hte.study.files import write_summary
from theory_checks import measure_rate
from theory_checks.vc.verify import verify
from theory_checks.verdicts import Check, at_most, judge

FOLDER = Path(__file__).with_name("72866d4")
COMMON_FLAGS = "--preset full --out x --seed 1 --jobs 2 --no-cache --scheduler tcp://127.0.0.1:1"
COMMANDS = {
    "theory_checks": "",
    "theory_checks.rates": "--alpha 0.3 1 --dim 1 4 --smoothness 0 1 --norm l1 l2 sup",
    "theory_checks.ensemble": "",
    "theory_checks.bias_variance": "",
    "theory_checks.bounds": "",
    "theory_checks.vc": "--verify a.json",
    "theory_checks.covering": "",
    "experiments.toy": "",
    "experiments.parameters": "",
    "experiments.synthetic": "",
    "experiments.real": "--data-dir a --file b --columns c 2 --delimiter tab --decimal , "
    "--encoding cp1251",
    "experiments.speed": "",
    "figures": "transforms toy parameters vc table1 table2 --data-dir a",
    "figures.lesson": "",
}


def stored(name):
    return json.loads((FOLDER / name).read_text(encoding="utf-8"))


def unpickled(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


VALUES = stored("values.json")
SIGNATURES = stored("signatures.json")


@pytest.mark.parametrize("name", SIGNATURES)
def test_every_name_takes_the_arguments_that_it_took(name):
    found = pkgutil.resolve_name(name)
    if SIGNATURES[name] is None:  # an attribute: it only has to exist
        return
    now = dict(inspect.signature(found).parameters)
    positions = list(now)
    for position, (argument, kind, default) in enumerate(SIGNATURES[name]):
        parameter = now.pop(argument)
        assert parameter.kind.name == kind
        if kind == "POSITIONAL_OR_KEYWORD":
            assert positions[position] == argument
        if default not in (None, "<factory>"):
            assert repr(parameter.default) == default
    assert all(added.default is not added.empty for added in now.values())


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_takes_the_flags_that_it_took(command, monkeypatch):
    parse = argparse.ArgumentParser.parse_args

    def parse_and_stop(parser, words):
        parse(parser, words)
        raise SystemExit("accepted")

    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", parse_and_stop)
    module = importlib.import_module(command)
    if not hasattr(module, "main"):
        module = importlib.import_module(f"{command}.__main__")
    with pytest.raises(SystemExit, match="accepted"):
        module.main(shlex.split(f"{COMMANDS[command]} {COMMON_FLAGS}"))


@pytest.mark.parametrize("name", VALUES["estimators"])
def test_a_pickled_estimator_scores_samples_and_gives_its_parameters(name):
    model = unpickled(name)
    expected = VALUES["estimators"][name]
    assert_allclose(model.pdf(VALUES["queries"]), expected["pdf"])
    assert_allclose(model.score(VALUES["queries"]), expected["score"])
    assert_allclose(model.sample(3, random_state=1), expected["sample"])
    assert expected["params"].items() <= json.loads(json.dumps(model.get_params())).items()


@pytest.mark.parametrize("name", VALUES["estimators"])
def test_the_same_parameters_and_data_still_give_a_density(name):
    X = np.random.default_rng(0).gamma(2, size=(40, 2)).round(3)
    refitted = clone(unpickled(name)).fit(X).pdf(VALUES["queries"])
    if name == "auto":  # it promises a good choice, not the same one
        assert (refitted > 0).all()
    else:
        assert_allclose(refitted, VALUES["estimators"][name]["pdf"])


@pytest.mark.parametrize("name", VALUES["estimators"])
def test_a_keyword_that_arrives_later_takes_its_default_in_an_old_pickle(name, monkeypatch):
    estimator = type(unpickled(name))
    signature = inspect.signature(estimator.__init__)
    later = inspect.Parameter("later", inspect.Parameter.KEYWORD_ONLY, default="its default")
    extended = signature.replace(parameters=[*signature.parameters.values(), later])
    monkeypatch.setattr(estimator.__init__, "__signature__", extended, raising=False)
    assert unpickled(name).get_params()["later"] == "its default"


def test_a_pickled_grid_goes_on_counting():
    model = unpickled("hte-sparse")
    before = model.pdf(VALUES["queries"][:4])
    model.partial_fit(np.full((40, 2), 20.0))
    assert_allclose(model.pdf(VALUES["queries"][:4]), before / 2)


def test_measure_rate_keeps_its_random_streams():
    fit = measure_rate(lambda n: HTE(1), stats.norm(), [50, 100, 200], "l1", replicates=3, seed=7)
    expected = VALUES["measure_rate"]
    assert_allclose([fit.slope, *fit.interval], [expected["slope"], *expected["interval"]])
    assert set(expected["columns"]) <= set(fit.table)


@pytest.mark.parametrize("kind", ["cell", "oblique"])
def test_a_stored_certificate_verifies(kind):
    assert verify(stored(f"certificate-{kind}.json")) == 6


def test_a_stored_summary_opens_and_is_written_again_whole(settings):
    old = stored("summary.json")
    write_summary(settings.out, settings, checks=[asdict(Check(**c)) for c in old["checks"]])
    new = json.loads((settings.out / "summary.json").read_text())
    assert new["format"] == old["format"]
    assert old["provenance"].keys() <= new["provenance"].keys()
    for before, after in zip(old["checks"], new["checks"], strict=True):
        assert before.items() <= after.items()


def test_a_program_may_judge_statements_of_its_own():
    fields = {"claim": "mine", "paper_label": "my theorem", "case": {}, "quantity": "slope"}
    assert judge(at_most, (-0.5, (-0.6, -0.4)), -0.3, 0.025, **fields).verdict == "supported"
