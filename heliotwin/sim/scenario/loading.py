"""From a name or a file, what it extends, and overrides, to a checked scenario."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_origin

from pydantic import ValidationError

from heliotwin.sim.scenario.schema import FORMAT, Scenario, declared_keys, sections
from heliotwin.sim.scenario.sections.weather import PVGIS
from heliotwin.sim.scenario.yaml_file import Lines, parse_yaml, plain_scalar, read_yaml
from heliotwin.twin.errors import InputError, suggest

BUILT_IN = Path(__file__).with_name("built_in")
Overrides = Mapping[str, object] | Sequence[str]
_KEYS = {key: (field, setting) for key, field, setting in declared_keys()}


@dataclass(frozen=True)
class _Given:
    """One value as it was written, and where."""

    key: str
    value: Any
    place: str
    folder: Path


def built_in_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(BUILT_IN.glob("*.yaml"))}


def load_scenario(source: str | os.PathLike[str] | Scenario, overrides: Overrides = ()) -> Scenario:
    """Load a built-in scenario by its name, or a YAML file, or change one that is loaded.

    `overrides` maps dotted keys to values as a file takes them, `{"storage.hours": 12, "pv.capacity": "20 MW"}`,
    or lists `KEY=VALUE` texts. Raises InputError.
    """
    if isinstance(source, Scenario):
        content = {key: value for key, value in source.written().items() if key != "format"}
        given = list(_flatten(content, (), {}, source.name, Path.cwd()))
    else:
        given = list(_read(_locate(os.fspath(source), Path(), ""), ()))
    changes = overrides if isinstance(overrides, Mapping) else parse_overrides(overrides)
    return _validate([*given, *_flatten(changes, (), {}, "", Path.cwd())])


def _locate(name: str, folder: Path, place: str) -> Path:
    built_in = built_in_scenarios()
    path = folder / Path(name).expanduser()
    if name in built_in and not path.is_file():
        return built_in[name]
    if path.is_file():
        return path
    if path.is_dir():
        raise InputError(f"{place}{path} is a folder. Name a scenario file.")
    nearby = [file.name for file in folder.glob("*.y*ml")]
    raise InputError(f"{place}'{name}' is neither a built-in scenario nor a file.{suggest(name, [*built_in, *nearby])}")


def _read(path: Path, extended_by: tuple[Path, ...]) -> Iterator[_Given]:
    if path.resolve() in extended_by:
        raise InputError(f"{path} extends itself, directly or through other files. Break the circle.")
    content, lines = read_yaml(path)
    if not isinstance(content, dict):
        raise InputError(f"{path} holds no scenario keys. 'heliotwin init NAME' writes a file to start from.")
    if (version := content.pop("format", FORMAT)) != FORMAT:
        remedy = "Upgrade heliotwin." if isinstance(version, int) and version > FORMAT else f"Write 'format: {FORMAT}'."
        raise InputError(f"{path} has format {version}, and this version reads format {FORMAT}. {remedy}")
    if (base := content.pop("extends", None)) is not None:
        place = f"{path}, line {lines['extends',]}: extends: "
        yield from _read(_locate(str(base), path.parent, place), (*extended_by, path.resolve()))
    yield from _flatten({"name": path.stem, "description": "", **content}, (), lines, str(path), path.parent)


def parse_overrides(texts: Sequence[str]) -> dict[str, object]:
    """Read `KEY=VALUE` texts. A later one replaces an earlier one."""
    overrides: dict[str, object] = {}
    for text in [texts] if isinstance(texts, str) else texts:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not equals or not value:
            raise InputError(f"--set {text}: write KEY=VALUE, as in --set storage.hours=12, or null to unset a key.")
        # Only brackets and quotes make it YAML, so that a name with a colon or a hash stays text.
        overrides[key] = parse_yaml(value, f"--set {text}")[0] if value[0] in "{['\"" else plain_scalar(value)
    return overrides


def _flatten(
    content: Mapping[str, Any], path: tuple[str, ...], lines: Lines, file: str, folder: Path
) -> Iterator[_Given]:
    for name, value in content.items():
        here = (*path, str(name))
        key = ".".join(here)
        place = f"{file}, line {lines[here]}: " if here in lines else f"{file}: " if file else ""
        if isinstance(value, Mapping) and (key in sections() or _is_table(key)) and value:
            yield from _flatten(value, here, lines, file, folder)
        elif key in _KEYS or _is_table(key.rpartition(".")[0]):
            yield _Given(key, value, place, folder)
        elif key not in sections():
            raise InputError(f"{place}'{key}' is not a scenario key.{_nearest_key(key)}")
        elif value not in (None, {}):
            example = next(known for known in _KEYS if known.startswith(f"{key}."))
            raise InputError(f"{place}'{key}' is a section and takes keys, such as {example}, not the value {value!r}.")


def _is_table(key: str) -> bool:
    return key in _KEYS and get_origin(_KEYS[key][0].annotation) is dict


def _nearest_key(key: str) -> str:
    section, _, name = key.rpartition(".")
    if section in sections():
        own = [known.partition(".")[2] for known in _KEYS if known.startswith(f"{section}.")]
        return suggest(name, own).replace("mean '", f"mean '{section}.")
    elsewhere = [known for known in _KEYS if known.endswith(f".{name}")]
    if not section and elsewhere:
        return f" It belongs in a section: {' or '.join(elsewhere)}."
    return suggest(key, _KEYS if section else [*sections(), "name", "description", "extends", "format"])


def _validate(given: list[_Given]) -> Scenario:
    nested: dict[str, Any] = {}
    for item in given:
        *parents, name = item.key.split(".")
        target = nested
        for parent in parents:
            if not isinstance(target.get(parent), dict):
                target[parent] = {}
            target = target[parent]
        target[name] = _prepared(item)
    try:
        return Scenario.model_validate(nested)
    except ValidationError as error:
        places = {item.key: item.place for item in given}
        faults = {}
        for fault in error.errors():
            parts = [str(part) for part in fault["loc"]]
            key = next((k for n in (3, 2) if (k := ".".join(parts[:n])) in places), ".".join(parts[:2]))
            cause = fault["msg"].removeprefix("Value error, ")
            if fault["type"] != "value_error":
                cause = f"{cause.replace('Input should', 'it should')}, not {fault['input']!r}"
            faults[key] = f"{places.get(key, '')}{key}: {cause.rstrip('.')}."
        raise InputError("\n".join(faults.values())) from None


def _prepared(item: _Given) -> Any:
    value = item.value
    if item.key not in _KEYS or value is None:
        return value
    field, setting = _KEYS[item.key]
    if isinstance(value, Mapping):
        return dict(value)
    if setting.is_path and isinstance(value, str | os.PathLike):
        if item.key == "weather.file" and os.fspath(value).lower() == PVGIS:
            return PVGIS
        return os.path.abspath(item.folder / Path(value).expanduser())  # noqa: PTH100 (links stay as they are named)
    is_text = field.annotation in (str, str | None)
    return str(value) if is_text and isinstance(value, int | float) else value
