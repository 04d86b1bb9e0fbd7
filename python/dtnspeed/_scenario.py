"""A network and a routing rule."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from . import _native
from ._settings import setting_text


class Scenario:
    """A network and a routing rule, validated and immutable. The default is the paper's.

    Keywords are the keys of the command's ``--set``. Dotted keys, or whole sections, can also be
    given in a mapping.

    >>> town = Scenario(density=4, speed={"min": 0.5, "max": 1.5}, kind="cross", width="pi/8")
    >>> town.replace({"region.eccentricity": 0})["eccentricity"]
    0.0
    """

    __slots__ = ("_inner",)
    _inner: _native.Scenario

    def __init__(self, settings: Mapping[str, object] | None = None, /, **keys: object) -> None:
        self._inner = _DEFAULT._inner.with_settings(as_settings(settings, keys))

    @staticmethod
    def load(
        path: str | os.PathLike[str],
        settings: Mapping[str, object] | None = None,
        **keys: object,
    ) -> Scenario:
        """Reads a scenario file, and changes the given keys."""
        return wrap(_native.Scenario.load(path, as_settings(settings, keys)))

    @staticmethod
    def from_toml(text: str) -> Scenario:
        """Reads the text of a scenario file."""
        return wrap(_native.Scenario.from_toml(text))

    def replace(self, settings: Mapping[str, object] | None = None, /, **keys: object) -> Scenario:
        """A copy with the given keys changed."""
        return wrap(self._inner.with_settings(as_settings(settings, keys)))

    def to_toml(self) -> str:
        """The text of a file that reads back as exactly this scenario."""
        return self._inner.to_toml()

    def to_dict(self) -> dict[str, dict[str, Any]]:
        """Every key that applies, section by section."""
        return self._inner.to_dict()

    def __getitem__(self, key: str) -> Any:
        """The value of a key, dotted or by its last part, or a whole section."""
        sections = self.to_dict()
        for section, values in sections.items():
            for name, value in values.items():
                if key in (name, f"{section}.{name}"):
                    return value
        parent, dot, part = key.rpartition(".")
        if dot and isinstance(table := self[parent], dict) and part in table:
            return table[part]
        return sections[key]

    def __contains__(self, key: str) -> bool:
        try:
            self[key]
        except KeyError:
            return False
        return True

    __iter__ = None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scenario):
            return NotImplemented
        return self.to_toml() == other.to_toml()

    def __hash__(self) -> int:
        return hash(self.to_toml())

    def __reduce__(self) -> tuple[Any, ...]:
        return Scenario, (self.to_dict(),)

    def __repr__(self) -> str:
        changed = (
            f"{name}={value!r}"
            for section, values in self.to_dict().items()
            for name, value in values.items()
            if value != _DEFAULT_KEYS[section].get(name)
        )
        return f"Scenario({', '.join(changed)})"


ScenarioLike: TypeAlias = Scenario | Mapping[str, object] | str | os.PathLike[str] | None
"""A scenario, or its keys or its file. Those need be valid only with any keys that a call sets."""


def scenario_source(scenario: ScenarioLike) -> _native.Scenario | tuple[str | None, list[str]]:
    """What the compiled part takes for a scenario that it validates only after setting keys."""
    if isinstance(scenario, str | os.PathLike):
        return os.fsdecode(scenario), []
    if isinstance(scenario, Mapping | None):
        return None, as_settings(scenario, {})
    return as_scenario(scenario)._inner


def wrap(inner: _native.Scenario) -> Scenario:
    scenario = Scenario.__new__(Scenario)
    scenario._inner = inner
    return scenario


def as_scenario(scenario: ScenarioLike) -> Scenario:
    if scenario is None:
        return _DEFAULT
    if isinstance(scenario, str | os.PathLike):
        return Scenario.load(scenario)
    if isinstance(scenario, Mapping):
        return Scenario(scenario)
    if not isinstance(scenario, Scenario):
        raise TypeError(
            f"expected a dtnspeed.Scenario, not {type(scenario).__name__}; "
            "make one with Scenario(density=2) or Scenario.load(path)"
        )
    return scenario


def as_settings(settings: Mapping[str, object] | None, keys: Mapping[str, object]) -> list[str]:
    """The mapping and the keywords together, each key as ``KEY=VALUE``."""
    if not isinstance(settings, Mapping | None):
        raise TypeError(
            f"expected a mapping of keys, not {type(settings).__name__}; "
            "write Scenario(density=2), or Scenario.load(path) for a file"
        )
    return [
        f"{key}={setting_text(value)}" for key, value in _flattened({**(settings or {}), **keys})
    ]


def _flattened(settings: Mapping[str, object]) -> Iterator[tuple[str, object]]:
    for key, value in settings.items():
        if isinstance(value, Mapping) and key in _DEFAULT_KEYS:
            yield from ((f"{key}.{name}", part) for name, part in value.items())
        else:
            yield key, value


_DEFAULT = wrap(_native.Scenario())
# A scenario lists the keys of its radio only once it has a beacon, which has no default to show.
_DEFAULT_KEYS = _DEFAULT._inner.with_settings(["beacon=1"]).to_dict()
del _DEFAULT_KEYS["radio"]["beacon"]
