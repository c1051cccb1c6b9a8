"""A problem from the text that names it on a command line or in a file."""

from pathlib import Path
from typing import Any

from moops._base import MoopsError, describe, located, unknown
from moops._io.python_files import import_file
from moops._problem.catalogue import problem
from moops._problem.foreign import as_problem, is_problem
from moops._problem.problem import Problem


def load_problem(reference: str, folder: Path | None = None, /, **options: Any) -> Problem:
    """A problem by name, from a TOML file, or as `file.py:name`: a problem, or a function that makes one."""
    file, colon, name = reference.rpartition(":")
    if reference.endswith(".py"):
        raise MoopsError(f"{reference}: say which problem in it, as in {reference}:problem.")
    if reference.lower().endswith(".toml"):
        return problem((folder or Path()) / reference, **options)
    if not colon:
        return problem(reference, **options)
    module = import_file((folder or Path()) / file)
    with located(reference):
        if not hasattr(module, name):
            raise unknown("name", name, [key for key, value in vars(module).items() if is_problem(value)])
        found = getattr(module, name)
        if callable(found) and not is_problem(found):
            try:
                found = found(**options)
            except Exception as error:
                cure = "Name a mo.Problem, or a function that returns one."
                raise MoopsError(f"calling it failed: {describe(error)}. {cure}") from error
        elif options:
            raise MoopsError("options need a function that takes them and returns the problem.")
        if not is_problem(found):
            raise MoopsError(f"it is {type(found).__name__}, not a mo.Problem.")
    return as_problem(found)
