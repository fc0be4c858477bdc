"""The scenario keys written out from their declarations: as a file to edit, and as a table for the manual."""

import json
import re
import textwrap
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from heliotwin.sim.scenario.schema import FORMAT, Scenario, declared_keys, sections
from heliotwin.sim.scenario.settings import Setting

_PLAIN = re.compile(r"[A-Za-z][\w ./,()-]*[\w)]|-?[\d.e+]+ [\w/%().]+")


def scenario_template(scenario: Scenario) -> str:
    """A scenario file with every key, each under a comment with its meaning, range and source."""
    written = scenario.written()
    lines = ["# A heliotwin scenario. Quantities need their unit. A key that is deleted takes its default."]
    lines += [f"format: {FORMAT}", f"description: {_yaml(scenario.description)}"]
    for section in sections():
        lines += ["", f"{section}:"]
        for key, field, setting in declared_keys():
            prefix, _, name = key.partition(".")
            if prefix == section:
                allowed, source = _allowed(field, setting), setting.source
                comment = (
                    f"{setting.description}.{f' {allowed}.' * bool(allowed)}{f' Default: {source}.' * bool(source)}"
                )
                lines += textwrap.wrap(comment, 118, initial_indent="  # ", subsequent_indent="  # ")
                value = written[section][name]
                default = field.default is not None and setting.unit and setting.to_si(field.default)
                is_default = setting.unit and value is not None and default == setting.to_si(value)
                lines.append(f"  {name}: {_yaml(field.default if is_default else value)}")
    return "\n".join(lines) + "\n"


def key_tables() -> str:
    """Markdown, one table a section."""
    lines = []
    for section in sections():
        lines += [
            f"## {section}",
            "",
            "| Key | Default | Allowed | Meaning | Source of the default |",
            "|---" * 5 + "|",
        ]
        for key, field, setting in declared_keys():
            prefix, _, name = key.partition(".")
            if prefix == section:
                default = "" if field.default in (None, {}) else f"`{_yaml(field.default)}`"
                cells = (f"`{name}`", default, _allowed(field, setting), setting.description, setting.source)
                lines.append(f"| {' | '.join(cells)} |")
        lines.append("")
    return "\n".join(lines)


def _allowed(field: FieldInfo, setting: Setting) -> str:
    if setting.limits:
        return f"{setting.limits[0]} to {setting.limits[1]}"
    kinds = [field.annotation] if get_origin(field.annotation) in (Literal, dict) else get_args(field.annotation)
    if choices := [choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)]:
        return " or ".join(choices)
    bounds = [getattr(item, side) for side in ("ge", "le") for item in field.metadata if hasattr(item, side)]
    return " to ".join(map(str, bounds)) if len(bounds) == 2 else ""


def _yaml(value: Any) -> str:
    if isinstance(value, str) and _PLAIN.fullmatch(value) and value.lower() not in ("true", "false", "null"):
        return value
    return json.dumps(value, ensure_ascii=False)
