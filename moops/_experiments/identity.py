"""Telling whether a stored run came from the same recipe and problem, down to the user's own code."""

import contextlib
import functools
import hashlib
import platform
import re
import site
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import attrs
import numpy as np

from moops._core import Definition, Operator
from moops._problem.external.program import Program
from moops._problem.problem import Problem, interface_of
from moops._problem.variables import recorded_fields
from moops._recipes.algorithm import Algorithm
from moops._version import __version__

_PACKAGE = str(Path(__file__).parents[1])
_INSTALLED = (_PACKAGE, sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages())
_RELEASED_NAME = "moops._problem.library.", "moops._library."
"""Stored runs know the built-in problems' functions by where they were in format 1. Moving them needs an entry here."""
_LATER_SETTINGS = {
    "reference.weights": "directions",
    "reference.rescaled": "directions",
    "survival.cellular": "own_cell",
}
"""Settings that released recipes have come to spell out. At their defaults they are no part of a recipe's identity."""
_DEEPEST = 40
_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, np.generic, Path)


def _is_users(module: str | None) -> bool:
    """Whether a module is a script, a notebook or another file that is not installed."""
    file = getattr(sys.modules.get(module or ""), "__file__", None)
    return module == "__main__" or module not in sys.modules or (file is not None and not file.startswith(_INSTALLED))


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def _function(function: FunctionType) -> list[Any]:
    """A library's function goes by its name. A user's goes by its code and by the global values that it names."""
    held = []
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):  # not yet assigned
            held.append(cell.cell_contents)
    if not _is_users(function.__module__):
        return [function.__module__.replace(*_RELEASED_NAME), function.__qualname__, held]
    names = sorted(_names(function.__code__))
    used = {name: function.__globals__[name] for name in names if name in function.__globals__}
    modules = [value for value in used.values() if isinstance(value, ModuleType) and _is_users(value.__name__)]
    members = [vars(module)[name] for module in modules for name in names if name in vars(module)]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, held, used, members]


def _parts(value: Any) -> list[Any]:
    """What a compound value is made of. Of an object from another library, that is only its type."""
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, FunctionType):
        return _function(value)
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, Definition):
        return [value.role, value.function, [slot.name for slot in value.writes], value._moves, value._brings]
    if isinstance(value, Problem):
        inner = interface_of(value)
        code = inner.function, inner.gradient, inner.repair
        shape = value.variables, value.senses, value.inequalities, value.equalities, inner.tolerance, value.clock
        numbered = all(re.fullmatch(r"[gh]\d+", name) for name in value.constraint_names)
        return [value.name, code, shape, *([] if numbered and not inner.outputs else [inner.names])]
    if isinstance(value, Program):
        return [Program, list(value.released_fields)]
    if isinstance(value, type):
        members = vars(value).values() if _is_users(value.__module__) else ()
        unwrapped = (getattr(each, "fget", None) or getattr(each, "__func__", each) for each in members)
        return [value.__qualname__, [each for each in unwrapped if isinstance(each, FunctionType | int | float)]]
    if isinstance(value, ModuleType):
        return [value.__name__]
    if attrs.has(type(value)):
        return [type(value), list(recorded_fields(value).values())]
    if hasattr(type(value), "__call__") and hasattr(value, "__wrapped__"):  # noqa: B004
        return [value.__wrapped__]  # jitted or cached
    if type(value).__module__.startswith("pandas"):
        return [value.to_numpy() if hasattr(value, "to_numpy") else type(value)]
    module = type(value).__module__
    own = getattr(value, "__dict__", None) if _is_users(module) or module.startswith("moops.") else None
    return [type(value), value.__name__ if callable(value) and hasattr(value, "__name__") else None, own]


def _tokens(value: Any, seen: dict[int, Any], depth: int) -> Iterator[bytes]:
    if isinstance(value, _PLAIN):
        yield repr(value).encode(errors="replace")
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}".encode()
        yield from _tokens(value.tolist(), seen, depth + 1) if value.dtype == object else [value.tobytes()]
    elif id(value) not in seen and depth < _DEEPEST:
        if not isinstance(value, tuple):  # whether equal tuples are one object is up to the interpreter
            seen[id(value)] = value
        yield b"("
        for part in _parts(value):
            yield from _tokens(part, seen, depth + 1)
        yield b")"


def digest(*values: Any) -> str:
    """A hash of some values that is the same in every process."""
    hashed = hashlib.sha256()
    for token in _tokens(values, {}, 0):
        hashed.update(token + b"\0")
    return hashed.hexdigest()[:24]


def _as_released(operator: Operator) -> Operator:
    name = _LATER_SETTINGS.get(operator.name)
    if name is None or operator.settings[name] != operator.definition.settings[name].default:
        return operator
    return attrs.evolve(operator, given=operator._given - {name})


def recipe_digest(name: str, recipe: Algorithm) -> str:
    """A hash of a recipe's steps. Its name counts only beside a user's operators, which may hold what is not hashed."""
    own = [operator.definition for operator in recipe.operators() if not operator.definition._builtin]
    setup, step = recipe.setup._map(_as_released), recipe.step._map(_as_released)
    # A built-in operator's defaults are left out, so that stored runs outlive a release that gives it a new setting.
    settings = [
        {name: value for name, value in each.settings.items() if name in each._given or not each.definition._builtin}
        for each in (setup >> step).operators()
    ]
    return digest(repr(setup), repr(step), recipe.result, settings, [name, own] if own else [])


@functools.cache
def versions() -> dict[str, str]:
    """The versions that decide what a seed gives."""
    libraries = {name: metadata.version(name) for name in ("numpy", "numba", "scipy", "moocore")}
    return {"moops": __version__, "python": platform.python_version(), **libraries}
