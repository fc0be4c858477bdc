"""Running a scenario into a run folder."""

import datetime
import itertools
import os
import re
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np

from heliotwin.interfaces import runs
from heliotwin.interfaces.runs.reader import Run
from heliotwin.interfaces.runs.writer import RunWriter, check_unused
from heliotwin.sim.preparation import Prepared, ScenarioLike, as_scenario, prepare
from heliotwin.sim.progress import Progress
from heliotwin.sim.report.page import write_report
from heliotwin.sim.results.events import fault_event, mode_events
from heliotwin.sim.results.kpis import compute_kpis
from heliotwin.sim.results.provenance import design_record, run_info
from heliotwin.sim.results.totals import Totals
from heliotwin.twin.bus import BlockFailure
from heliotwin.twin.errors import InputError, RunError

_TICKS_A_PART = 8640
_MODE = "controller.mode"


def run(scenario: ScenarioLike, out: str | os.PathLike[str] | None = None, *, progress: Progress | None = None) -> Run:
    """Simulate a scenario, given by name, by file or loaded, and return its results.

    They go to `out`, else to the scenario's `run.out`, else to a new folder under runs/. Raises InputError before
    anything is written, and RunError if the run stops; what it recorded until then stays readable.
    """
    scenario, progress = as_scenario(scenario), progress or Progress()
    chosen = out or scenario.run.out
    if chosen:
        check_unused(Path(chosen))
    prepared = prepare(scenario, progress.stage)
    progress.prepared(prepared)
    check_disk_space(prepared, Path(chosen or "runs"))
    with prepared.bus as bus:
        folder = Path(chosen) if chosen else _new_folder(scenario.name)
        writer = RunWriter(folder, run_info(prepared), bus.signals)
        try:
            writer.write_json(runs.DESIGN, design_record(prepared), indent=None)
            _record(prepared, writer, progress)
            progress.stage("Writing the report")
            _evaluate(writer)
            writer.finish("completed")
        except BaseException as error:
            message, kept = _close_after(error, prepared, writer), f"What was recorded until then is in {folder}."
            if isinstance(error, BlockFailure | OSError):
                raise RunError(f"{message} {kept}") from error
            error.add_note(kept)
            raise
    return Run(folder)


def check_disk_space(prepared: Prepared, folder: Path) -> None:
    needed = prepared.timeline.rows * len(prepared.bus.recorded) * 4  # series compress to about half at best
    free = shutil.disk_usage(
        next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    ).free
    if needed > free:
        raise InputError(
            f"{prepared.timeline.rows:,} steps need at least {needed / 1e9:,.2f} GB, and {free / 1e9:,.2f} GB are free "
            f"at {folder}. Shorten the run, lengthen the step, or write elsewhere."
        )


def _new_folder(name: str) -> Path:
    stem = f"{re.sub(r'[^A-Za-z0-9_-]+', '-', name).strip('-')[:60] or 'run'}-{datetime.datetime.now():%Y%m%d-%H%M%S}"
    for attempt in itertools.count(1):
        folder = Path("runs") / (stem if attempt == 1 else f"{stem}-{attempt}")
        try:
            folder.mkdir(parents=True)
            return folder
        except OSError as error:
            if not folder.is_dir():
                raise InputError(f"The run folder {folder} cannot be made: {error.strerror}. Choose another.") from None
    raise AssertionError("unreachable")


def _record(prepared: Prepared, writer: RunWriter, progress: Progress) -> None:
    bus, timeline = prepared.bus, prepared.timeline
    ticks, mode_row, mode = timeline.rows * timeline.ticks_a_row, bus.recorded.index(_MODE), None

    def keep(first_tick: int, record: np.ndarray) -> None:
        writer.append(*prepared.rows(first_tick, record))
        writer.log(mode_events(timeline.milliseconds(first_tick + np.arange(record.shape[1])), record[mode_row], mode))

    part = _TICKS_A_PART - _TICKS_A_PART % timeline.ticks_a_row
    for first in range(0, ticks, part):
        try:
            keep(first, bus.advance(min(part, ticks - first)))
        except BlockFailure as failure:
            keep(first, failure.record)
            raise
        mode = bus.value(_MODE)
        progress.stepped(bus.tick / ticks)
    writer.flush()


def _evaluate(writer: RunWriter) -> None:
    """KPIs and report come from the folder, not from memory, so they show what was recorded."""
    recorded = Run(writer.folder)
    totals = Totals.of(recorded)
    writer.write_json(runs.KPIS, compute_kpis(recorded, totals))
    write_report(recorded, totals)


def _close_after(error: BaseException, prepared: Prepared, writer: RunWriter) -> str:
    """Note in the folder why the run stopped, as far as the disk allows, and return the reason."""
    status, message, event = "failed", f"{type(error).__name__}: {error}", {}
    if isinstance(error, BlockFailure):
        when = prepared.timeline.local(error.time)
        message = f"Block '{error.block}' failed in the step from {when} ({error.time:.12g} s): {error.reason}."
        event = {"block": error.block}
    elif isinstance(error, OSError):
        message = f"The results cannot be written: {error.strerror or error}."
    elif isinstance(error, KeyboardInterrupt | SystemExit):
        status, message = "interrupted", "The run was interrupted."
    with suppress(OSError):
        writer.log([fault_event(prepared.timeline.milliseconds(np.array([prepared.bus.tick])), message, **event)])
    with suppress(OSError):
        writer.finish(status, message)
    return message
