"""Reading YAML so that each value means what it looks like, and knows its line."""

import re
from pathlib import Path
from typing import Any

import yaml

from heliotwin.interfaces.tables.text import decode, read_bytes
from heliotwin.twin.errors import InputError

MAX_DEPTH = 20
MAX_VALUES = 20_000
Lines = dict[tuple[str, ...], int]
_NUMBER = re.compile(r"[-+]?(?:(?:0|[1-9]\d{0,17})|(\d+\.\d*|\.\d+|\d+(?=[eE]))(?:[eE][-+]?\d+)?)")
_WORDS = {"true": True, "false": False, "null": None, "~": None}


def read_yaml(path: Path) -> tuple[Any, Lines]:
    """The file's content, and the line of each key."""
    text, _ = decode(read_bytes(path), path)
    return parse_yaml(text.replace("\N{NO-BREAK SPACE}", " "), str(path))


def parse_yaml(text: str, place: str) -> tuple[Any, Lines]:
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = " Indent with spaces, not tabs." if "'\\t'" in str(error.problem) else ""
        raise InputError(f"{place}{line}: this is not valid YAML: {error.problem}.{hint}") from None
    except (yaml.YAMLError, RecursionError) as error:
        reason = "it is nested too deeply" if isinstance(error, RecursionError) else str(error).splitlines()[0]
        raise InputError(f"{place}: this is not valid YAML: {reason}.") from None
    reader = _Reader(place)
    return (None if root is None else reader.value(root, ())), reader.lines


def plain_scalar(text: str) -> Any:
    """Type an unquoted value. PyYAML's own rules read 010 as 8, 9:30 as 570, 1e6 as text and NO as false."""
    if number := _NUMBER.fullmatch(text):
        return float(text) if number[1] else int(text)
    return _WORDS.get(text.lower(), text)


class _Reader:
    def __init__(self, place: str) -> None:
        self.place = place
        self.lines: Lines = {}
        self.count = 0

    def value(self, node: yaml.Node, path: tuple[str, ...]) -> Any:
        self.count += 1  # aliases count each time that they are used
        if len(path) > MAX_DEPTH or self.count > MAX_VALUES:
            raise self._error(node, f"over {MAX_DEPTH} levels or {MAX_VALUES:,} values, counting aliases")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path)
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, (*path, str(index))) for index, item in enumerate(node.value)]
        assert isinstance(node, yaml.ScalarNode)
        return node.value if node.style else plain_scalar(node.value)

    def _mapping(self, node: yaml.MappingNode, path: tuple[str, ...]) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise self._error(key, "a key must be a plain name")
            here = (*path, key.value)
            if key.value in result:
                raise self._error(key, f"'{'.'.join(here)}' is already set on line {self.lines[here]}; keep one")
            self.lines[here] = key.start_mark.line + 1
            result[key.value] = self.value(value, here)
        return result

    def _error(self, node: yaml.Node, cause: str) -> InputError:
        return InputError(f"{self.place}, line {node.start_mark.line + 1}: {cause}.")
