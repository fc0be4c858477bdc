"""Progress on standard error, and results on standard output."""

import sys
from collections.abc import Sequence
from types import TracebackType
from typing import Any, Self

from heliotwin.interfaces import runs
from heliotwin.interfaces.runs.reader import Run
from heliotwin.sim.progress import Progress
from heliotwin.sim.results.summary import Row, kpi_rows, mode_rows, setup_rows


class TerminalProgress(Progress):
    """A progress bar, if standard error is a terminal."""

    def __init__(self) -> None:
        self._bar: Any = None

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            from rich import console, progress

            columns = (*progress.Progress.get_default_columns()[:3], progress.TimeElapsedColumn())
            self._bar = progress.Progress(*columns, console=console.Console(stderr=True), transient=True)
            self._task = self._bar.add_task("Starting", total=None)
            self._bar.start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if self._bar:
            self._bar.stop()
        if isinstance(error, KeyboardInterrupt):
            print("Interrupted.", *getattr(error, "__notes__", ()), file=sys.stderr)

    def stage(self, name: str) -> None:
        if self._bar:
            self._bar.update(self._task, description=name)

    def stepped(self, share: float) -> None:
        if self._bar:
            self._bar.update(self._task, description="Simulating", total=1, completed=share)


def print_rows(*groups: Sequence[Row]) -> None:
    width = max(len(label) for group in groups for label, _ in group)
    for group in groups:
        for label, value in group:
            text = "".join(character if character.isprintable() else " " for character in value)
            print(f"{label:{width}}  {text}")
        print()


def print_results(run: Run) -> None:
    kpis = run.kpis
    files = [("Results", str(run.folder)), ("Report", str(run.folder / runs.REPORT))]
    print_rows(setup_rows(run.info), kpi_rows(kpis, headline=True), mode_rows(kpis), files)
