import ast
import copy
import inspect
import json
import sys

import numpy as np
import pytest

from theory_checks.vc import verify as verifier
from theory_checks.vc.__main__ import main
from theory_checks.vc.plan import PLANS
from theory_checks.vc.search import certificate
from theory_checks.vc.verify import InvalidCertificate, verify


@pytest.fixture(scope="module")
def six():
    return {p.family.kind: certificate(p.family, np.array(p.start)) for p in PLANS if p.start}


def test_six_points_refute_both_lemmas(six):
    assert verify(six["cell"]) == verify(six["oblique"]) == 6


def test_the_verifier_imports_the_standard_library_alone():
    nodes = list(ast.walk(ast.parse(inspect.getsource(verifier))))
    names = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    names |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert names <= sys.stdlib_module_names


def test_a_certificate_written_by_hand_in_format_1():
    def split(below, above):
        return {"normal": [1], "offset": "1/2", "below": below, "above": above}

    witnesses = {"00": 0, "11": 1, "10": split(1, 0), "01": split(0, 1)}
    family = {"kind": "oblique", "dim": 1, "splits": 1}
    assert (
        verify({"format": 1, "family": family, "points": [[0], [1]], "witnesses": witnesses}) == 2
    )


@pytest.mark.parametrize(
    ("kind", "change", "message"),
    [
        ("cell", {"stretch": ["1/2", "1"]}, "out of range"),
        ("cell", {"rotation": [[1, "1/1000"], [0, 1]]}, "not orthogonal"),
        ("cell", {"rotation": [[0, 1], [1, 0]]}, "reflection"),
        ("cell", {"cells": [[0, 0], [1, 0]]}, "one cell"),
        ("cell", {"cells": [[9, 9]]}, "gives 000000"),
        ("cell", {"shift": [0.5, 0.5]}, "not a fraction"),
        ("cell", {"shift": ["1e999999999", 0]}, "not a fraction"),
        ("oblique", {"offset": "1/0"}, "malformed"),
    ],
)
def test_damage_is_traced_to_its_labelling(six, kind, change, message):
    damaged = copy.deepcopy(six[kind])
    damaged["witnesses"]["010110"].update(change)
    with pytest.raises(InvalidCertificate, match=f"labelling 010110 fails: .*{message}"):
        verify(damaged)


@pytest.mark.parametrize(
    ("change", "message"), [({"splits": 1}, "2 splits"), ({"kind": "axis-parallel"}, "oblique")]
)
def test_a_witness_must_belong_to_the_family(six, change, message):
    with pytest.raises(InvalidCertificate, match=message):
        verify({**six["oblique"], "family": {**six["oblique"]["family"], **change}})


def test_the_verify_flag(six, tmp_path, capsys):
    path = tmp_path / "six.json"
    path.write_text(json.dumps(six["cell"]))
    assert main(["--verify", str(path)]) == 0
    assert "all 64 labellings" in capsys.readouterr().out
    incomplete = copy.deepcopy(six["cell"])
    del incomplete["witnesses"]["111000"]
    for content, message in (
        (json.dumps(incomplete), "111000"),
        ("{", "cannot read"),
        ("[]", "malformed"),
    ):
        path.write_text(content)
        with pytest.raises(SystemExit, match="2"):
            main(["--verify", str(path)])
        (line,) = capsys.readouterr().err.splitlines()
        assert message in line
