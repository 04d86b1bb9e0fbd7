"""Python's values, written as the command's ``--set`` takes them."""

import json
from collections.abc import Iterable, Mapping
from numbers import Integral, Real


def setting_text(value: object) -> str:
    """The text after ``KEY=``. A string stands as it is; the library judges what is valid."""
    return value if isinstance(value, str) else _toml(value)


def _toml(value: object) -> str:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, Mapping):
        pairs = (f"{_toml(str(key))} = {_toml(part)}" for key, part in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(str(value), ensure_ascii=False)
