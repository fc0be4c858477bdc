"""Finds a lab's tags on its server, checks them, and judges their values."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from asyncua import ua

from heliotwin.interfaces.opcua.encoding import decode
from heliotwin.interfaces.opcua.session import Session
from heliotwin.interfaces.opcua.spec import LabSpec, Measurement, Setpoint, Tag
from heliotwin.twin.errors import suggest

EMULATOR_NAMESPACE = "urn:heliotwin:emulator"
Fault = tuple[Literal["bad", "implausible"], str]
_READ, _WRITE = 1, 2  # bits of an access level


@dataclass(frozen=True)
class Use:
    """One place of a tag in the config."""

    key: str
    tag: Tag
    written: bool
    required: bool = True


@dataclass
class Found:
    use: Use
    node: ua.NodeId | None = None
    data_type: str = ""
    access: int = 0
    problem: str | None = None


def uses(spec: LabSpec) -> Iterator[Use]:
    yield Use("heartbeat", spec.heartbeat, True)
    for name, setpoint in spec.setpoints.items():
        yield Use(f"setpoints.{name}", setpoint.tag, True)
        if setpoint.direction:
            yield Use(f"setpoints.{name}.direction", setpoint.direction, True)
    if spec.echo:
        yield Use("echo", spec.echo, False)
    for name, measurement in spec.measurements.items():
        yield Use(f"measurements.{name}", measurement.tag, False, measurement.required)
        if measurement.direction:
            yield Use(f"measurements.{name}.direction", measurement.direction, False, measurement.required)


def place(tag: Tag) -> str:
    return tag.node or "/".join(tag.path or ())


def node_id(identifier: str, index: int) -> ua.NodeId:
    if identifier.startswith("s="):
        return ua.NodeId(ua.String(identifier[2:]), ua.Int16(index))  # it may hold semicolons
    return ua.NodeId.from_string(f"ns={index};{identifier}")


def variant(tag: Tag, raw: object) -> ua.Variant:
    return ua.Variant(raw, ua.VariantType[tag.data_type])


def status_of(value: ua.DataValue) -> ua.StatusCode:
    return value.StatusCode or ua.StatusCode()


def content(value: ua.DataValue) -> Any:
    """None unless its status is good."""
    return value.Value.Value if value.Value is not None and status_of(value).is_good() else None


def number(value: ua.DataValue) -> float | None:
    raw = content(value)
    return raw if isinstance(raw, int | float) and math.isfinite(raw) else None


def numbers_and_stamps(values: Sequence[ua.DataValue]) -> tuple[list[float | None], list[float | None]]:
    """A server stamps its bad values itself, also when it has lost the PLC, so their stamps are left out."""
    numbers = [number(value) for value in values]
    stamps = [
        value.SourceTimestamp.timestamp() if value.SourceTimestamp and raw is not None else None
        for value, raw in zip(values, numbers, strict=True)
    ]
    return numbers, stamps


def signal_value(signal: Measurement | Setpoint, read: Mapping[Tag, ua.DataValue]) -> float | str:
    """The SI value, or why there is none."""
    raws = []
    for tag in filter(None, (signal.tag, signal.direction)):
        if not (status := status_of(read[tag])).is_good():
            return f"its status is {status.name}"
        if (raw := number(read[tag])) is None:
            return "it is not a finite number"
        raws.append(raw)
    return decode(signal.tag, *raws)


def judge(measurement: Measurement, read: Mapping[Tag, ua.DataValue]) -> float | Fault:
    value, (low, high) = signal_value(measurement, read), measurement.plausible
    if isinstance(value, str):
        return "bad", value
    if not low <= value <= high:
        unit = f" {measurement.unit}" if measurement.unit else ""
        return "implausible", f"{value:.6g}{unit} is outside {low:.6g} to {high:.6g}{unit}"
    return value


async def survey(session: Session, spec: LabSpec, *, to_write: bool) -> tuple[list[Found], float | None]:
    """Every tag, and the speed if the server is an emulator. Nothing is kept from an earlier session."""
    namespaces = content((await session.read([ua.NodeId(ua.Int32(ua.ObjectIds.Server_NamespaceArray))]))[0]) or []
    finder = _Finder(session, namespaces)
    found = [await finder.find(use) for use in uses(spec)]
    located = [(entry, entry.node) for entry in found if entry.node is not None]
    ids = ua.AttributeIds
    columns = [
        await session.read([node for _, node in located], attribute)
        for attribute in (ids.DataType, ids.AccessLevel, ids.UserAccessLevel, ids.Value)
    ]
    writers: dict[ua.NodeId, str] = {}
    for (entry, node), *attributes in zip(located, *columns, strict=True):
        entry.problem = _inspect(entry, to_write, *attributes)
        if entry.use.written and (first := writers.setdefault(node, entry.use.key)) != entry.use.key:
            entry.problem = f"it is the same node as {first}"
    if EMULATOR_NAMESPACE not in namespaces:
        return found, None
    return found, number((await session.read([node_id("s=Speed", namespaces.index(EMULATOR_NAMESPACE))]))[0])


def _inspect(
    entry: Found, to_write: bool, declared: ua.DataValue, access: ua.DataValue, own: ua.DataValue, value: ua.DataValue
) -> str | None:
    if (data_type := content(declared)) is None:
        status = status_of(declared).name
        return "it is not a variable" if status == "BadAttributeIdInvalid" else f"there is no such node ({status})"
    if content(value) is not None and value.Value is not None:
        entry.data_type = value.Value.VariantType.name  # vendors declare subtypes of their own, such as WORD
    elif data_type.NamespaceIndex == 0 and data_type.Identifier in range(1, 22):
        entry.data_type = ua.VariantType(data_type.Identifier).name
    entry.access = (content(access) or 0) & (_READ | _WRITE if content(own) is None else content(own))
    if isinstance(content(value), list):
        return "it is an array, and not one value"
    if entry.data_type and entry.data_type != entry.use.tag.data_type:
        return f"its type is {entry.data_type}, and the config says {entry.use.tag.data_type}"
    if entry.use.written:
        return "this user may not write it" if to_write and not entry.access & _WRITE else None
    return None if entry.access & _READ else "this user may not read it"


class _Finder:
    def __init__(self, session: Session, namespaces: list[str]) -> None:
        self._client, self._namespaces = session.client, namespaces
        self._children: dict[ua.NodeId, list[ua.ReferenceDescription]] = {}

    async def find(self, use: Use) -> Found:
        tag = use.tag
        if tag.namespace not in self._namespaces:
            hint = suggest(tag.namespace, self._namespaces[1:])
            return Found(use, problem=f"the server has no namespace {tag.namespace}.{hint}".rstrip("."))
        index = self._namespaces.index(tag.namespace)
        if tag.node:
            try:
                return Found(use, node_id(tag.node, index))
            except ua.UaError:
                return Found(use, problem="it is not a node's identifier")
        node, parent, path = ua.NodeId(ua.Int32(ua.ObjectIds.ObjectsFolder)), "Objects", tag.path or ()
        for depth, name in enumerate(path, 1):
            if node not in self._children:
                self._children[node] = await self._client.get_node(node).get_children_descriptions()
            named = [child for child in self._children[node] if child.BrowseName.Name == name]
            ours = [c for c in named if index in (c.BrowseName.NamespaceIndex, c.NodeId.NamespaceIndex)]
            # The way may lead through other namespaces, such as that of DeviceSet, but must end in the tag's own.
            matches = {(c.NodeId.Identifier, c.NodeId.NamespaceIndex) for c in ours or named * (depth < len(path))}
            if len(matches) > 1:
                return Found(use, problem=f"{parent} has several nodes named '{name}'; give the node's identifier")
            if not matches:
                hint = "" if named else suggest(name, [c.BrowseName.Name for c in self._children[node]])
                return Found(use, problem=f"{parent} has no '{name}' in this namespace.{hint}".rstrip("."))
            node, parent = ua.NodeId(*matches.pop()), name
        return Found(use, node)
