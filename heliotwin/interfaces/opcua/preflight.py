"""A check of a lab against its config. It only reads."""

import asyncio
import math
import statistics
import time
from dataclasses import dataclass
from pathlib import Path

from asyncua import ua

from heliotwin.interfaces.opcua import nodes
from heliotwin.interfaces.opcua.errors import LinkError
from heliotwin.interfaces.opcua.freshness import Freshness
from heliotwin.interfaces.opcua.session import Connector, Session, cause
from heliotwin.interfaces.opcua.spec import LabSpec, Tag

_ACCESS = ("none", "read", "write", "read, write")
_LEAST_READS = 5


@dataclass(frozen=True)
class NodeReport:
    key: str
    place: str  # as in the config
    node_id: str | None
    data_type: str | None
    access: str | None
    raw: float | None
    value: float | None  # SI, for a setpoint or a measurement
    latency: float | None  # s, of a read of this node alone
    fault: str | None


@dataclass(frozen=True)
class Preflight:
    name: str
    endpoint: str
    policy: str
    fingerprint: str | None
    emulator_speed: float | None
    round_trip: float | None  # s, the median of reading all measurements
    clock_offset: float | None  # s, the lab's clock less ours; None if no source timestamp changed
    nodes: list[NodeReport]
    faults: list[str]  # of the lab as a whole

    @property
    def fault_count(self) -> int:
        return len(self.faults) + sum(node.fault is not None for node in self.nodes)


def check_lab(spec: LabSpec, credentials: tuple[str, str] | None = None, pki: Path | None = None) -> Preflight:
    """Raises LinkError or InputError if there is no session."""
    connector = Connector(spec, credentials, pki)

    async def run() -> Preflight:
        session = await connector.connect()
        try:
            return await _check(session, spec)
        except (OSError, ua.UaError) as error:
            raise LinkError(f"{spec.name}: the check broke off: {cause(error)}. Check the network.") from None
        finally:
            await session.close()

    return asyncio.run(run())


async def _check(session: Session, spec: LabSpec) -> Preflight:
    found, speed = await nodes.survey(session, spec, to_write=True)
    measured = [entry.node for entry in found if entry.node is not None and not entry.use.written and not entry.problem]
    freshness, round_trips = await _watch(session, measured, spec.stale_after)
    read: dict[Tag, ua.DataValue] = {}
    latencies: dict[Tag, float] = {}
    for entry in found:
        if entry.node is not None and entry.access:
            sent = time.monotonic()
            (read[entry.use.tag],) = await session.read([entry.node])
            latencies[entry.use.tag] = time.monotonic() - sent
    round_trip = statistics.median(round_trips) if round_trips else None
    faults = []
    if measured and not freshness.seen_alive:
        faults.append(
            f"No value or source timestamp changed within timing.stale_after, {spec.stale_after:g} s. "
            "Check that the PLC runs, and that it stamps at least one value in each scan."
        )
    if round_trip and 2 * round_trip > min(spec.stale_after, spec.watchdog):
        faults.append(
            f"A write and a read take {2 * round_trip:.3g} s, more than timing.stale_after or timing.watchdog."
        )
    return Preflight(
        name=spec.name,
        endpoint=spec.endpoint,
        policy=session.policy,
        fingerprint=session.fingerprint,
        emulator_speed=speed,
        round_trip=round_trip,
        clock_offset=None if freshness.offset is None else freshness.offset + time.monotonic() - time.time(),
        nodes=[_node_report(spec, entry, read, latencies.get(entry.use.tag)) for entry in found],
        faults=faults,
    )


async def _watch(session: Session, measured: list[ua.NodeId], patience: float) -> tuple[Freshness, list[float]]:
    freshness, end = Freshness(), time.monotonic() + patience
    round_trips: list[float] = []
    while measured and (len(round_trips) < _LEAST_READS or (not freshness.seen_alive and time.monotonic() < end)):
        sent = time.monotonic()
        results = await session.read(measured)
        round_trips.append(time.monotonic() - sent)
        freshness.observe(*nodes.numbers_and_stamps(results), sent, time.monotonic())
        await session.renew_if_due()
        await asyncio.sleep(0.03)
    return freshness, round_trips


def _node_report(spec: LabSpec, entry: nodes.Found, read: dict[Tag, ua.DataValue], latency: float | None) -> NodeReport:
    tag, fault, value = entry.use.tag, entry.problem, math.nan
    group, _, name = entry.use.key.partition(".")
    signal = (spec.setpoints if group == "setpoints" else spec.measurements).get(name)
    if not fault and entry.access & 1:
        if not (status := nodes.status_of(read[tag])).is_good():
            fault = f"its status is {status.name}"
        elif signal and (signal.direction is None or signal.direction in read):
            value = shown if isinstance(shown := nodes.signal_value(signal, read), float) else math.nan
            if group == "measurements" and isinstance(verdict := nodes.judge(spec.measurements[name], read), tuple):
                fault = f"{verdict[0]}: {verdict[1]}"
    return NodeReport(
        key=entry.use.key,
        place=nodes.place(tag),
        node_id=None if entry.node is None else entry.node.to_string(),
        data_type=entry.data_type or None,
        access=_ACCESS[entry.access & 3] if entry.data_type or entry.access else None,
        raw=nodes.number(read[tag]) if tag in read else None,
        value=None if math.isnan(value) else value,
        latency=latency,
        fault=fault,
    )
