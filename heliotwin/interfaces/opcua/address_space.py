"""The nodes of an emulated lab."""

import math
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from asyncua import Node, Server, ua

from heliotwin.interfaces.opcua import nodes
from heliotwin.interfaces.opcua.encoding import INTEGER_RANGES, encode, is_positive
from heliotwin.interfaces.opcua.spec import LabSpec, Measurement, Setpoint, Tag
from heliotwin.twin.errors import InputError

_DECOY = 77


class AddressSpace:
    def __init__(self, server: Server, spec: LabSpec) -> None:
        self._server, self._spec = server, spec
        self._nodes: dict[Tag, ua.NodeId] = {}
        self._folders: dict[tuple[int, tuple[str, ...]], Node] = {}
        self._writable: dict[ua.NodeId, str] = {}  # with the name of the setpoint, or "heartbeat"

    async def build(self, speed: float, shift: int) -> None:
        """With `shift`, decoys that look just like the tags stand at the namespace's usual index."""
        uses = list(nodes.uses(self._spec))
        uris = list(dict.fromkeys(use.tag.namespace for use in uses))
        decoys = [await self._server.register_namespace(f"urn:heliotwin:decoy:{n}") for n in range(shift)]
        for uri, index in zip(uris, decoys, strict=False):
            await self._add_tags([use for use in uses if use.tag.namespace == uri], index, _DECOY)
        for uri in uris:
            index = await self._server.register_namespace(uri)
            self._nodes |= await self._add_tags([use for use in uses if use.tag.namespace == uri], index, 0)
        self._writable = {self._nodes[u.tag]: u.key.removeprefix("setpoints.").split(".")[0] for u in uses if u.written}

        index = await self._server.register_namespace(nodes.EMULATOR_NAMESPACE)
        folder = await self._folder(index, ("Emulator",))
        for name, value in (("Synthetic", True), ("Speed", float(speed)), ("Tripped", False)):
            await folder.add_variable(nodes.node_id(f"s={name}", index), ua.QualifiedName(name, index), value)
        self._tripped = nodes.node_id("s=Tripped", index)

    def name_of(self, node: ua.NodeId) -> str | None:
        return self._writable.get(node)

    def written(self) -> tuple[dict[str, float], int]:
        """The setpoints and the heartbeat as they stand."""
        read = {tag: self._server.read_attribute_value(node) for tag, node in self._nodes.items()}
        values = {name: nodes.signal_value(setpoint, read) for name, setpoint in self._spec.setpoints.items()}
        heartbeat = int(nodes.number(read[self._spec.heartbeat]) or 0)
        return {name: math.nan if isinstance(value, str) else value for name, value in values.items()}, heartbeat

    async def show_setpoints(self, values: Mapping[str, float], stamp: datetime) -> None:
        for name, value in values.items():
            for tag, raw in _raws(self._spec.setpoints[name], value):
                await self._show(self._nodes[tag], nodes.variant(tag, raw), stamp)

    async def show_tripped(self, tripped: bool, stamp: datetime) -> None:
        await self._show(self._tripped, ua.Variant(tripped), stamp)

    async def publish(
        self, values: Mapping[str, float], statuses: Mapping[str, int], echo: int, stamp: datetime
    ) -> None:
        """Atomic for a reader, since none of these awaits gives way to another task."""
        shown: list[tuple[Tag, object, int]] = []
        for name, measurement in self._spec.measurements.items():
            value, status = values[name], statuses.get(name, ua.StatusCodes.Good)
            if math.isnan(value) and measurement.tag.data_type in INTEGER_RANGES:
                value, status = 0.0, ua.StatusCodes.BadSensorFailure
            shown += [(tag, raw, status) for tag, raw in _raws(measurement, value)]
        if self._spec.echo:
            shown.append((self._spec.echo, encode(self._spec.echo, echo), ua.StatusCodes.Good))
        for tag, raw, status in shown:
            if self._nodes[tag] not in self._writable:  # a config may read a setpoint back as its measurement
                await self._show(self._nodes[tag], nodes.variant(tag, raw), stamp, status)

    async def _show(self, node: ua.NodeId, value: ua.Variant, stamp: Any, status: int = 0) -> None:
        await self._server.write_attribute_value(
            node, ua.DataValue(value, ua.StatusCode(ua.UInt32(status)), stamp, stamp)
        )

    async def _add_tags(self, uses: list[nodes.Use], index: int, start: int) -> dict[Tag, ua.NodeId]:
        added: dict[Tag, ua.NodeId] = {}
        for use in uses:  # those that are written come first
            tag = use.tag
            node = nodes.node_id(tag.node or f"s=/{nodes.place(tag)}", index)
            if node not in added.values():
                group, _, rest = use.key.partition(".")
                *folders, name = tag.path or (group.capitalize() if rest else "Handshake", rest or group)
                value = nodes.variant(
                    tag, {"Boolean": bool, "Float": float, "Double": float}.get(tag.data_type, int)(start)
                )
                try:
                    parent = await self._folder(index, tuple(folders))
                    variable = await parent.add_variable(node, ua.QualifiedName(name, index), value)
                except ua.UaError as error:
                    raise InputError(f"{self._spec.name}: {use.key} cannot be served: {error}") from None
                await variable.set_writable(use.written)
            added[tag] = node
        return added

    async def _folder(self, index: int, path: tuple[str, ...]) -> Node:
        if not path:
            return self._server.nodes.objects
        if (index, path) not in self._folders:
            parent, node = await self._folder(index, path[:-1]), nodes.node_id(f"s=/{'/'.join(path)}/", index)
            self._folders[index, path] = await parent.add_folder(node, ua.QualifiedName(path[-1], index))
        return self._folders[index, path]


def _raws(signal: Measurement | Setpoint, value: float) -> list[tuple[Tag, object]]:
    if signal.direction is None:
        return [(signal.tag, encode(signal.tag, value))]
    return [(signal.tag, encode(signal.tag, abs(value))), (signal.direction, is_positive(value))]
