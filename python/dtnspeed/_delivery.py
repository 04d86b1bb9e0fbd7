"""What became of the packets that `deliver` sent."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._figure import Figure
from ._html import STANDARD_ERRORS, html_table
from ._results import Estimate, Json, estimate

if TYPE_CHECKING:
    import pandas as pd

METRICS = ("delivered", "delay", "total_cost", "transmissions")


@dataclass(frozen=True)
class DeliveryMetrics:
    """Four means over all packets, late ones included."""

    delivered: Estimate
    """The share that arrive in time."""
    delay: Estimate
    """In seconds. A late packet counts with the deadline."""
    total_cost: Estimate
    """The cost of all the transmissions of a packet and its copies."""
    transmissions: Estimate


@dataclass(frozen=True)
class ProtocolResult(DeliveryMetrics):
    """How one protocol fared."""

    name: str
    difference: DeliveryMetrics
    """Its means less the first protocol's. The errors are those of the paired difference."""

    def __repr__(self) -> str:
        means = ", ".join(f"{metric}={getattr(self, metric)}" for metric in METRICS)
        return f"ProtocolResult(name={self.name!r}, {means})"


class Views:
    """A delivery's columns, figure and report, each made when it is first asked for.

    They come from the compiled result and its trace, which cannot be pickled. A pickle therefore
    holds them all, ready made.
    """

    def __init__(self, result: _native.Delivery, title: str) -> None:
        self._result, self._title = result, title
        self.figure = Figure(result.figure())
        self._columns: Any = None

    def columns(self) -> tuple[list[str], Json, Json]:
        """The names of the sources, the columns of the starts, and those of the outcomes."""
        # They are large, so only a pickle keeps them beside the DataFrame.
        if self._columns is not None:
            names, starts, outcomes = self._columns
        else:
            (names, starts), outcomes = self._result.starts(), self._result.outcomes()
        return names, dict(starts), dict(outcomes)

    @cached_property
    def report(self) -> str:
        return self._result.report(self._title)

    def __getstate__(self) -> Json:
        return {"_columns": self.columns(), "figure": self.figure, "report": self.report}


@dataclass(frozen=True)
class Delivery:
    """What `deliver` finds. ``result["greedy"]`` is the protocol of that name."""

    protocols: list[ProtocolResult]
    """Those that were named, then the rules given by keys or formulas, and then the functions."""
    packet_count: int
    """How many packets each protocol carried."""
    deadline: float
    every: float
    verdicts: list[str]
    """In words, how each protocol differs from the first, and from each of the ``rules``."""
    status: str
    notes: list[str]
    warnings: list[str]
    seed: int
    radio: dict[str, Any]
    """The keys of the radio, with any that were chosen to suit the trace."""
    rule: dict[str, dict[str, Any]]
    """The keys of the scenario's rule, section by section."""
    _views: Views = field(compare=False)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each protocol: its means, and their differences from the first protocol's.

        Beside each is one standard error, as in ``delay_error`` and ``delay_difference_error``.
        """
        return summary(self.protocols)

    @cached_property
    def packets(self) -> pd.DataFrame:
        """A row for each protocol and packet, with the columns of the command's ``--out``."""
        import numpy as np
        import pandas as pd

        sources, starts, outcomes = self._views.columns()
        names = [protocol.name for protocol in self.protocols]
        columns: Json = {"protocol": np.repeat(np.arange(len(names)), self.packet_count)}
        columns |= {key: np.tile(values, len(names)) for key, values in starts.items()}
        for key, labels in ("protocol", names), ("source", sources):
            columns[key] = pd.Categorical.from_codes(columns[key], pd.Index(labels))
        return pd.DataFrame(columns | outcomes)

    def plot(self) -> Figure:
        """The share delivered against time and against cost, and maps of routes and late packets."""
        return self._views.figure

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes the page of the command's ``--report``, and replaces any file there."""
        Path(path).write_bytes(self._views.report.encode())

    def __getitem__(self, name: str) -> ProtocolResult:
        for protocol in self.protocols:
            if protocol.name == name:
                return protocol
        raise KeyError(f"{name!r} is not among {[protocol.name for protocol in self.protocols]}")

    def __contains__(self, name: str) -> bool:
        return any(protocol.name == name for protocol in self.protocols)

    __iter__ = None

    def __getstate__(self) -> Json:
        """Leaves out the DataFrames, which can be built again."""
        return {it.name: getattr(self, it.name) for it in fields(self)}

    def _title(self) -> str:
        return (
            f"Delivery of {self.packet_count} packets within {self.deadline:g} s, at a range of "
            f"{self.radio['range']:g} m and a beacon of {self.radio['beacon']:g} s"
        )

    def _rows(self) -> list[tuple[str, ...]]:
        return [(it.name, *(str(getattr(it, key)) for key in METRICS)) for it in self.protocols]

    def __repr__(self) -> str:
        rows = [("protocol", *METRICS), *self._rows()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        return "\n".join([f"{self._title()} (mean ± standard error)", *table])

    def _repr_html_(self) -> str:
        notes = [STANDARD_ERRORS, *self.verdicts, *self.notes, *self.warnings]
        return html_table(self._title(), ("protocol", *METRICS), self._rows(), notes)


def delivery(result: _native.Delivery, title: str) -> Delivery:
    json = result.json()
    protocols = [protocol_result(it) for it in json["protocols"]]
    plain = "deadline", "every", "verdicts", "status", "notes", "warnings", "seed", "radio", "rule"
    rest = {key: json[key] for key in plain}
    return Delivery(protocols, json["packets"], **rest, _views=Views(result, title))


def protocol_result(json: Json) -> ProtocolResult:
    difference = DeliveryMetrics(**means(json["difference"]))
    return ProtocolResult(**means(json), name=json["name"], difference=difference)


def summary(protocols: list[ProtocolResult]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame([_row(protocol) for protocol in protocols])


def means(json: Json) -> dict[str, Estimate]:
    return {metric: estimate(json[metric]) for metric in METRICS}


def _row(protocol: ProtocolResult) -> Json:
    row: Json = {"protocol": protocol.name}
    for suffix, metrics in ("", protocol), ("_difference", protocol.difference):
        for metric in METRICS:
            mean = getattr(metrics, metric)
            row |= {f"{metric}{suffix}": mean.value, f"{metric}{suffix}_error": mean.error}
    return row
