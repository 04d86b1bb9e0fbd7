"""The rules that `optimize` found on a trace."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._delivery import METRICS, DeliveryMetrics, ProtocolResult, means, protocol_result, summary
from ._figure import Figure
from ._html import STANDARD_ERRORS, html_table
from ._results import Estimate, Json, estimate

if TYPE_CHECKING:
    import pandas as pd

Figures = dict[str, Estimate | None]


@dataclass(frozen=True)
class TraceRule:
    """A choice of values, and how it fared on each part of the trace.

    Each held-out figure is an attribute too, as in ``rule.delivered`` or ``rule.speed``.
    """

    parameters: dict[str, Any]
    """Each key that the search set. A family's shape and merit are text, and the rest numbers."""
    held_out: Figures
    """The four means of `deliver`, or without a destination the three figures of `replay`."""
    search: Figures = field(repr=False)
    """The same, on the part of the trace for which it was chosen."""
    scenario: dict[str, Any] = field(repr=False)
    """The keys of the rule, the cost and the radio, as `deliver` and `replay` take them."""
    family: str | None = None
    constraint_met: bool | None = field(default=None, repr=False)
    protocol: dict[str, float] | None = None
    """A priced rule's ``tau``, ``price`` and ``toll`` at a pull of 1, as a protocol needs them."""
    _toml: str = field(default="", repr=False, compare=False)

    def __getattr__(self, name: str) -> Any:
        if name not in (figures := self.__dict__.get("held_out", {})):
            raise AttributeError(f"a rule has no attribute {name!r}")
        return figures[name]

    def to_toml(self) -> str:
        """The text of a scenario file, which the command's ``deliver`` or ``replay`` runs."""
        return self._toml


@dataclass(frozen=True)
class TraceOptimization:
    """What `optimize` finds on a trace. Figures are from the held-out part, unless said."""

    rules: list[TraceRule]
    """From the cheapest to the dearest. Under a constraint, the one best rule of each family."""
    protocols: list[ProtocolResult]
    """The baselines, with the radio of the best rule, from which their differences are taken."""
    oracle: list[DeliveryMetrics]
    """What a protocol that knew the future could do, from cheap to quick."""
    verdicts: list[str]
    packet_count: int | None
    deadline: float | None
    is_held_out: bool
    """False if the trace was too short to split, so that all figures are the search's own."""
    constraint: dict[str, float] | None
    constraint_met: bool | None
    status: str
    notes: list[str]
    warnings: list[str]
    seed: int
    _csv: str = field(compare=False)
    _figure: Figure = field(compare=False)

    @property
    def front(self) -> pd.DataFrame:
        """The rules as a table. The columns that start with ``search_`` are not held out."""
        import pandas as pd

        columns = self._csv.partition("\n")[0].split(",")
        return pd.DataFrame([_row(rule) for rule in self.rules], columns=columns)

    @property
    def baselines(self) -> pd.DataFrame:
        """The `protocols` as a table, like `Delivery.summary`."""
        return summary(self.protocols)

    def plot(self) -> Figure:
        """The rules among the baselines, with the oracle as the bound."""
        return self._figure

    def write_csv(self, path: str | os.PathLike[str]) -> None:
        """Saves the rules as the command's ``--out FILE.csv`` does, and replaces any file there."""
        Path(path).write_bytes(self._csv.encode())

    def _title(self) -> str:
        part = "the held-out part of the trace" if self.is_held_out else "the whole trace"
        missed = ", which miss the constraint" if self.constraint_met is False else ""
        return f"The best rules{missed}, on {part}"

    def _table(self) -> list[list[str]]:
        def name(rule: TraceRule) -> str:
            numbers = (it for it in rule.parameters.items() if not isinstance(it[1], str))
            values = ", ".join(f"{key.rpartition('.')[2]}={value:g}" for key, value in numbers)
            return f"{rule.family}: {values}" if rule.family else values

        rules = [[name(it), *map(str, it.held_out.values())] for it in self.rules]
        others = [[it.name, *(str(getattr(it, key)) for key in METRICS)] for it in self.protocols]
        return [["rule", *self.rules[0].held_out], *rules, *others]

    def __repr__(self) -> str:
        rows = self._table()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        return "\n".join([f"{self._title()} (mean ± standard error)", *table])

    def _repr_html_(self) -> str:
        headings, *rows = self._table()
        notes = [STANDARD_ERRORS, *self.verdicts, *self.notes, *self.warnings]
        return html_table(self._title(), headings, rows, notes)


def trace_optimization(json: Json, files: list[str], csv: str, figure: Figure) -> TraceOptimization:
    plain = "verdicts", "deadline", "is_held_out", "constraint", "constraint_met", "status"
    return TraceOptimization(
        rules=[_rule(rule, toml) for rule, toml in zip(json["front"], files, strict=True)],
        protocols=[protocol_result(it) for it in json["baselines"]],
        oracle=[DeliveryMetrics(**means(it)) for it in json["oracle"]],
        packet_count=json["packets"],
        **{key: json[key] for key in (*plain, "notes", "warnings", "seed")},
        _csv=csv,
        _figure=figure,
    )


def _rule(json: Json, toml: str) -> TraceRule:
    def figures(part: Json) -> Figures:
        return {name: estimate(part[name]) if part[name] else None for name in json["search"]}

    sections = json["scenario"].items()
    return TraceRule(
        json["parameters"],
        figures(json),
        figures(json["search"]),
        {f"{name}.{key}": value for name, keys in sections for key, value in keys.items()},
        json["family"],
        json["constraint_met"],
        json.get("protocol"),
        toml,
    )


def _row(rule: TraceRule) -> Json:
    row: Json = {"family": rule.family, **rule.parameters}
    for prefix, figures in ("", rule.held_out), ("search_", rule.search):
        for name, figure in figures.items():
            row[f"{prefix}{name}"] = figure.value if figure else math.nan
            row[f"{prefix}{name}_error"] = figure.error if figure else math.nan
    return row
