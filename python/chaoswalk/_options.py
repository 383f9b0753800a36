"""Spells Python's values as the command line does. The library checks them, and lists the options."""

import inspect
import json
import math
import os
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, TypeVar, Union

import numpy as np

from ._errors import KeywordError
from ._job import Job, MemoryFile, Operand

Path = Union[str, "os.PathLike[str]"]
Scene = Union[Path, Mapping[str, Any]]
Option = Union[None, bool, float, Fraction, "np.generic", Path, Mapping[str, Any], Iterable[Any]]
Function = TypeVar("Function", bound=Callable[..., Any])

_HELP = Job("help").run()

# Options that only change what the program prints.
_FOR_THE_TERMINAL = ("help", "json", "quiet")

# How tuples are spelled, by option. Any other sequence is a comma list.
_PATTERNS = {"size": "{}x{}", "crop": "{}x{}+{}+{}", "shard": "{}/{}"}


def _plain(value: Any) -> Any:
    """The value in the types that JSON has. What JSON has no number for becomes an expression."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.astype(float).tolist() if value.dtype.kind == "f" else value.tolist()
    if isinstance(value, (os.PathLike, bytes)):
        return os.fsdecode(value)
    if isinstance(value, float) and value.is_integer() and 0 < abs(value) < 2 ** 64:
        return int(value)
    if isinstance(value, Fraction) or isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, Iterable):
        return [_plain(item) for item in value]
    raise ValueError(f"chaoswalk takes numbers, text, paths, lists, dicts and arrays, and not {value!r}")


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _comma_list(value: Any) -> str:
    """[1, 2] is 1,2 and [[0, 1], [2, 3]] is 0:1,2:3."""
    if not isinstance(value, list):
        return _text(value)
    return ",".join(":".join(map(_text, item)) if isinstance(item, list) else _text(item) for item in value)


def _varied_values(values: Any) -> str:
    """A value that is itself a list, such as a row of a matrix, keeps its brackets."""
    return ",".join(map(_text, values)) if isinstance(values, list) else _text(values)


def _view(value: Any) -> str:
    """From (x0, x1), ((x0, x1), (y0, y1)), or a report's {"x": [x0, x1], "y": [y0, y1]}."""
    if isinstance(value, dict) and set(value) in ({"x"}, {"x", "y"}):
        value = [value[axis] for axis in sorted(value)]
    is_one_range = isinstance(value, list) and not any(isinstance(item, list) for item in value)
    return _comma_list([value] if is_one_range else value)


def _values(name: str, value: Any, is_repeatable: bool) -> list[str]:
    """One value for each time that the option is given."""
    if name == "view":
        return [_view(value)]
    if isinstance(value, dict):
        spell = _varied_values if name == "vary" else _text
        return [f"{key}={spell(item)}" for key, item in value.items()]
    if isinstance(value, list) and is_repeatable:
        return [_text(item) for item in value]
    if isinstance(value, list) and name in _PATTERNS and len(value) == _PATTERNS[name].count("{}"):
        return [_PATTERNS[name].format(*map(_text, value))]
    return [_comma_list(value)]


def _refuse_keyword(command: str, name: str) -> None:
    """The library has the words for it, with the nearest option."""
    try:
        Job(command, options=[(name, "")]).run()
    except ValueError as error:
        raise KeywordError(*error.args) from None


def spell_options(command: str, options: Mapping[str, Option]) -> list[tuple[str, str]]:
    """The names and values for chaoswalk_job_set. An option that is None is left out."""
    forms = _HELP["forms"].get(command, {})
    spelled = []
    for keyword, value in options.items():
        name = keyword.replace("_", "-")
        if forms and name not in forms:
            _refuse_keyword(command, name)
        if value is None:
            continue
        is_repeatable = name in forms and forms[name]["repeatable"]
        spelled += [(name, text) for text in _values(name, _plain(value), is_repeatable)]
    return spelled


def has_option(command: str, keyword: str) -> bool:
    return keyword.replace("_", "-") in _HELP["forms"][command]


def scene_operand(scene: Scene) -> Operand:
    if isinstance(scene, Mapping):
        return MemoryFile("<scene>", _text(_plain(scene)).encode())
    if isinstance(scene, str) and "\n" in scene:
        return MemoryFile("<scene>", scene.encode())
    return os.fsdecode(scene)


def _keywords(command: str) -> Iterator[tuple[str, str]]:
    for name, description in _HELP["commands"][command].items():
        if name not in _FOR_THE_TERMINAL:
            form = _HELP["forms"][command][name]["value"] or "True|False"
            yield name.replace("-", "_"), f"{form}: {description.removeprefix('(or -o) ')}"


def takes_options_of(command: str, but: tuple[str, ...] = ()) -> Callable[[Function], Function]:
    """Shows the command's options in place of a function's **options, for help() and completion."""
    def describe(function: Function) -> Function:
        signature = inspect.signature(function)
        own = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
        keywords = {name: text for name, text in _keywords(command) if name not in (*signature.parameters, *but)}
        added = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in keywords]
        setattr(function, "__signature__", signature.replace(parameters=own + added))
        lines = [textwrap.fill(f"{name} = {text}", 100, initial_indent="  ", subsequent_indent="      ")
                 for name, text in keywords.items()]
        function.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), "", "Options:", *lines])
        return function
    return describe
