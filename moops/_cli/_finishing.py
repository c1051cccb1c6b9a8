"""Taking a run to its end from the shell, and handing its front over whatever happens."""

import contextlib
import shlex
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import typer

from moops._base import MoopsError
from moops._cli._app import errors, output
from moops._cli._arguments import check_writable
from moops._cli._pictures import check_picture, save_picture
from moops._cli._progress import progress_bar
from moops._cli._summary import summarise
from moops._driver.run import Run
from moops._io.files import check_apart
from moops._io.headers import LOG
from moops._parallel.executors import ExecutorLost, dask_client
from moops._problem.problem import Problem

_DEAR = {LOG.encode(): "a log", b"moops checkpoint ": "a checkpoint"}
"""How the files begin that hold evaluations."""


class Flags(NamedTuple):
    """What the user said of where to evaluate and where the front is to go. A resume fills in the rest."""

    out: Path | None
    plot: Path | None
    workers: int | None
    scheduler: str | None
    timeout: float | None
    outage: int | None

    def resumed(self, how: Mapping[str, Any]) -> "Flags":
        """With what a checkpoint remembers in place of what was not said."""
        kept: dict[str, Any] = {}
        for name in ("out", "plot"):
            if getattr(self, name) is None and how.get(name):
                if Path(how[name]).parent.is_dir():
                    kept[name] = Path(how[name])
                else:
                    errors.print(f"The folder of {how[name]} is gone. Give --{name} to name another.", style="yellow")
        if self.scheduler is None and self.workers is None and self.timeout is None:
            kept["scheduler"] = how.get("scheduler")
        return self._replace(**kept)

    def check(self, problem: Problem, log: Path | None, checkpoint: Path | None, read: Iterable[Path]) -> None:
        """Refuse, before any work, files that cannot be written or that would destroy another."""
        check_writable("--out", self.out)
        check_picture(self.plot, problem)
        check_apart({"--out": self.out, "--plot": self.plot, "--log": log, "--checkpoint": checkpoint}, read)
        for flag, path in {"--out": self.out, "--plot": self.plot}.items():
            if path is not None and path.is_file():
                with contextlib.suppress(OSError), path.open("rb") as file:
                    start = file.read(32).lstrip(b'"')
                    if kind := next((kind for mark, kind in _DEAR.items() if start.startswith(mark)), None):
                        raise MoopsError(f"{flag} {path} would overwrite {kind} of evaluations. Name another file.")


def _say_how_to_resume(path: Path) -> None:
    errors.print(f"To go on: moops resume {shlex.quote(str(path))}")


def _rescue(run: Run, out: Path | None, error: MoopsError) -> None:
    """After an error, keep what has been paid for."""
    if out is not None and len((partial := run.result()).F):
        partial.to_csv(out)
        errors.print(f"Wrote the front so far to {out}")
    if run._driver.keeper is not None:
        _say_how_to_resume(run._driver.keeper.file.path)
    elif isinstance(error, ExecutorLost) and run.evaluations:
        with tempfile.NamedTemporaryFile(prefix="rescued-", suffix=".moops", dir=".", delete=False) as file:
            path = Path(file.name).absolute()
        run.save(path)
        _say_how_to_resume(path)


def finish(run: Run, title: str, flags: Flags) -> None:
    """Run to the end, or until something pauses the run."""
    files = {name: path and str(path.absolute()) for name, path in {"out": flags.out, "plot": flags.plot}.items()}
    run._driver.remember(scheduler=flags.scheduler, **files)
    try:
        with (
            dask_client(None if run.done else flags.scheduler) as client,
            progress_bar(title, lambda: (run.progress, f"{run.evaluations:,} evaluations")),
        ):
            result = run._finish(flags.workers, client, flags.timeout, flags.outage, counting=errors.file.isatty())
    except MoopsError as error:
        with contextlib.suppress(MoopsError, OSError):  # the disk may be full, and the first error says more
            _rescue(run, flags.out, error)
        raise
    if flags.out is not None:
        result.to_csv(flags.out)
    summarise(result)
    if flags.plot is not None:
        save_picture(flags.plot, result, title)
    if written := [str(path) for path in (flags.out, flags.plot) if path]:
        output.print(f"Wrote {' and '.join(written)}")
    if result.stopped_by in ("interrupted", "outage"):
        if run._driver.keeper is not None:
            _say_how_to_resume(run._driver.keeper.file.path)
        raise typer.Exit(130 if result.stopped_by == "interrupted" else 1)
