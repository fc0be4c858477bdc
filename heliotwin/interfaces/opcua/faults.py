"""Scripted faults of an emulated lab, written KIND[:SIGNAL][=VALUE][@START[+DURATION]]."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from heliotwin.interfaces.opcua.spec import LabSpec
from heliotwin.twin.errors import InputError, suggest
from heliotwin.twin.units import conversion, split_quantity

_EXAMPLES = {
    "delay": "delay=300ms",
    "dropout": "dropout@10s+5s",
    "stale": "stale@10s+5s",
    "clock": "clock=-1h@10s",
    "frozen": "frozen:SIGNAL@10s+20s",
    "bad": "bad:SIGNAL@10s+5s",
    "uncertain": "uncertain:SIGNAL@10s+5s",
    "value": "value:SIGNAL=900degC@10s+5s",
    "refuse": "refuse:SIGNAL@10s+5s",
}
_FORM = re.compile(r"(\w+)(?::(\w+))?(?:=([^@]+))?(?:@([^+]+)(?:\+(.+))?)?")


@dataclass(frozen=True)
class Fault:
    """Times are wall seconds since the first client's session."""

    kind: str
    signal: str | None = None
    value: float = 0.0
    start: float = 0.0
    duration: float = math.inf

    def __str__(self) -> str:
        return f"{self.kind}:{self.signal}" if self.signal else self.kind


def quantity(text: str, si_unit: str) -> float:
    """A bare number is SI. Raises ValueError."""
    number, unit = split_quantity(text)
    factor, offset = conversion(unit or si_unit, si_unit)
    if not math.isfinite(value := factor * number + offset):
        raise ValueError(f"'{text}' is too large")
    return value


def parse_fault(text: str, spec: LabSpec, unit_of: Callable[[str], str]) -> Fault:
    """`unit_of` gives a signal's SI unit. Raises InputError."""

    def refusal(problem: str) -> InputError:
        return InputError(f"The fault '{text}': {problem}")

    if not (match := _FORM.fullmatch(text.strip())):
        raise refusal("write KIND[:SIGNAL][=VALUE][@START[+DURATION]], as dropout@10s+5s.")
    kind, signal, value, start, duration = match.groups()
    if kind not in _EXAMPLES:
        raise refusal(f"there is no kind '{kind}'.{suggest(kind, _EXAMPLES)}")
    example = _EXAMPLES[kind]
    if (signal is not None, value is not None) != (":" in example, "=" in example):
        raise refusal(f"write it as {example}.")
    signals = [*spec.setpoints, "heartbeat"] if kind == "refuse" else list(spec.measurements)
    if signal and signal not in signals:
        raise refusal(f"{spec.name} has no such signal.{suggest(signal, signals)}")
    try:
        size = math.nan if kind == "value" and value.lower() == "nan" else None
        if size is None:
            size = quantity(value, unit_of(signal) if signal else "s") if value else 0.0
        fault = Fault(
            kind, signal, size, quantity(start or "0", "s"), quantity(duration, "s") if duration else math.inf
        )
    except ValueError as error:
        raise refusal(f"{error}.") from None
    if fault.start < 0 or fault.duration <= 0 or (kind == "delay" and size < 0):
        raise refusal("a start or a delay cannot be negative, and a duration must be above zero.")
    if kind == "clock" and abs(size) > 1e9:
        raise refusal("a clock can be off by 30 years at most.")
    return fault
