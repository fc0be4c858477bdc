"""The labs of one run: which they are, connecting them, and leaving them safe."""

import gc
import logging
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from heliotwin.sim.labs.blocks import couple
from heliotwin.sim.labs.config import Lab
from heliotwin.sim.labs.coupling import Coupling, Pace
from heliotwin.sim.labs.emulator import check_factors
from heliotwin.sim.labs.sequencer import Sequencer
from heliotwin.sim.labs.supervision import Source
from heliotwin.sim.plants.assembly import Assembly
from heliotwin.sim.results.events import EventLog
from heliotwin.sim.scenario.schema import Scenario
from heliotwin.twin.errors import InputError
from heliotwin.twin.pacing import Pacer

if TYPE_CHECKING:
    from heliotwin.interfaces.opcua.link import LabLink

log = logging.getLogger("heliotwin")


class Session:
    """Puts the scenario's live labs into the plant's system, behind a clock."""

    def __init__(
        self, scenario: Scenario, labs: Mapping[str, Lab], plant: Assembly, events: EventLog, *, arm: bool
    ) -> None:
        live, chosen = scenario.live, scenario.labs
        self._live, self._arm = live, arm
        self.pace = Pace(plant.timeline.tick, live.speed)
        self.unconfirmed: list[str] = []
        self.couplings: dict[str, Coupling] = {}
        for point in live.points:
            kind = chosen.coupling.get(point, "residual" if plant.sizes else "direct")
            scale = chosen.scale.get(point, plant.sizes[point] / labs[point].rig.size if plant.sizes else 1.0)
            self.couplings[point] = Coupling(labs[point], kind, scale, self.pace, events)
            couple(plant.system, self.couplings[point])
        if isinstance(controller := plant.system.blocks["controller"], Sequencer):
            controller.missing = self.missing
        plant.system.add("clock", Pacer(live.speed))
        plant.system.move("clock", after=None)
        self._started: set[str] = {point for point in live.points if live.emulate and point not in chosen.endpoint}
        self._links: dict[str, LabLink] = {}
        self._check()

    def missing(self) -> list[str]:
        """The labs whose data the plant does not have at present."""
        return [c.lab.spec.name for c in self.couplings.values() if c.source in (Source.HELD, Source.FALLBACK)]

    def is_armed(self, point: str) -> bool:
        return self._arm or point in self._started

    def is_emulated(self, point: str) -> bool:
        return point in self._started or (point in self._links and self._links[point].emulator_speed is not None)

    def describe(self) -> dict[str, Any]:
        """For run.json. A config names the variables that hold its secrets, and never the secrets."""
        return {
            point: {
                "name": coupling.lab.spec.name,
                "endpoint": "started for this run" if point in self._started else coupling.lab.spec.endpoint,
                "encrypted": point in self._started or coupling.lab.spec.security.encrypted,
                "emulated": self.is_emulated(point),
                "armed": self.is_armed(point),
                "coupling": coupling.kind,
                "scale": coupling.translation.scale,
                "config": coupling.lab.content,
            }
            for point, coupling in self.couplings.items()
        }

    @contextmanager
    def connected(self) -> Iterator[None]:
        """However the block is left, the labs are sent to their safe setpoints first."""
        from heliotwin.interfaces.opcua.link import LabLink
        from heliotwin.sim.labs.processes import EmulatorProcess

        with ExitStack() as stack:
            stack.enter_context(_real_time_process())
            emulators, faults = {}, {str(point): text for point, text in self._live.faults.items()}
            for point in self._started:
                lab, live = self.couplings[point].lab, self._live
                emulators[point] = EmulatorProcess(
                    lab,
                    step=self.pace.tick,
                    speed=live.speed,
                    ideal=live.ideal,
                    factors=self._factors(point),
                    faults=faults.get(point, "").split(),
                )
                stack.callback(emulators[point].stop)
                emulators[point].start()
            stack.callback(self.make_safe)
            for point, coupling in self.couplings.items():
                spec, credentials, pki = (
                    emulators[point].wait_ready() if point in emulators else (coupling.lab.spec, None, None)
                )
                period, speed = self.pace.tick / self.pace.speed, self.pace.speed
                link = LabLink(
                    spec, armed=self.is_armed(point), period=period, speed=speed, credentials=credentials, pki=pki
                )
                self._links[point] = coupling.feed = link
                link.open()
                coupling.read_first_values()
            gc.freeze()  # a full collection of what is loaded by now would take tens of milliseconds
            stack.callback(gc.unfreeze)
            yield

    def make_safe(self, time: float = 0.0) -> None:
        """Send the safe setpoints to all labs at once, and wait until they have them. Only the first call acts."""
        links, self._links = self._links, {}
        for link in links.values():
            link.begin_close()
        for point, link in links.items():
            if not link.close():
                self.unconfirmed.append(self.couplings[point].lab.spec.name)
                log.warning("%s did NOT confirm its safe setpoints. Check the rig now.", self.unconfirmed[-1])
            self.couplings[point].log_link_events(time)

    def _factors(self, point: str) -> dict[str, float]:
        return {
            key.partition("_")[2]: value for key, value in self._live.factors.items() if key.startswith(f"{point}_")
        }

    def _check(self) -> None:
        period = self.pace.tick / self.pace.speed
        for key in (*self._live.factors, *self._live.faults):
            if key.partition("_")[0] not in self._started:
                raise InputError(
                    f"live: '{key}' does not begin with a point that this run emulates, as hex_conductance or hex "
                    "would."
                )
        for point in self._started:
            check_factors(point, self._factors(point))
        for point, coupling in self.couplings.items():
            spec = coupling.lab.spec
            if self.is_armed(point) and period > spec.watchdog / 2:
                raise InputError(
                    f"run.step: a step every {period:g} s would let the watchdog of {spec.name} ({spec.watchdog:g} s) "
                    f"trip. Use a step of {spec.watchdog / 2 * self.pace.speed:g} s or less."
                )


@contextmanager
def _real_time_process() -> Iterator[None]:
    """Let the bus win the interpreter back quickly, and let a signal that would kill us unwind instead."""
    with ExitStack() as stack:
        stack.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(0.001)
        for name in ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ():
            if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
                stack.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        yield
