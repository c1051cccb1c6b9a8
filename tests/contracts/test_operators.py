"""Every built-in operator keeps the laws of its role. The list comes from the registry.

MOOPS_EXAMPLES=500 searches harder, and MOOPS_SEED=1 elsewhere.
"""

import os
import pickle
import tomllib
from pathlib import Path
from typing import get_args

import pytest

from moops._core.registry import BUILTIN
from moops.testing import check_operator

EXAMPLES, SEED = int(os.environ.get("MOOPS_EXAMPLES", 20)), int(os.environ.get("MOOPS_SEED", 0))
EXCEPTIONS = tomllib.loads(Path(__file__).with_name("exceptions.toml").read_text())


def variants(name):
    """The operator with the laws that it is excused from: once, or once for each value of the setting in question."""
    definition, exception = BUILTIN[name], EXCEPTIONS.get(name, {})
    excused = exception.get("laws", [])
    if "when" not in exception:
        return [(definition, excused)]
    ((setting, special),) = exception["when"].items()
    values = get_args(definition.settings[setting].kind) or (False, True)
    assert special in values
    return [(definition(**{setting: value}), excused if value == special else []) for value in values]


@pytest.mark.parametrize("name", sorted(BUILTIN))
def test_it_keeps_the_laws(name):
    cases = variants(name)
    for operator, excused in cases:
        assert check_operator(operator, examples=max(EXAMPLES // len(cases), 10), seed=SEED, skip=excused).passed


@pytest.mark.parametrize("name", sorted(BUILTIN))
def test_it_is_a_documented_value(name):
    operator = BUILTIN[name]()
    assert operator.definition.summary
    assert pickle.loads(pickle.dumps(operator)) == operator == BUILTIN[name](**operator.settings)
    assert hash(operator) == hash(BUILTIN[name]())


def test_each_exception_names_an_operator_and_a_reason():
    assert all(name in BUILTIN and exception["why"] for name, exception in EXCEPTIONS.items())
