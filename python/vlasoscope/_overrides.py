"""From a dictionary of overrides to the KEY=VALUE texts that `--set` takes."""

import json
from collections.abc import Mapping

import numpy as np

from ._errors import InputError


def as_text(overrides: Mapping[str, object] | None) -> list[str]:
    if overrides is None:
        return []
    if not isinstance(overrides, Mapping):
        raise InputError('give the overrides as a dictionary, as in {"scheme.end_time": 20}')
    # As on the command line, an empty value removes its key.
    return [f"{key}={'' if value is None else _toml(key, value)}" for key, value in overrides.items()]


def _toml(key: str, value: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str | bool):
        # JSON writes these as TOML does.
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, Mapping):
        pairs = [f"{_toml(key, str(name))} = {_toml(key, item)}" for name, item in value.items()]
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(_toml(key, item) for item in value) + "]"
    raise InputError(
        f"{key}: {value!r} cannot stand in a setup; give a number, a text, a list or a dictionary"
    )
