"""Replaying a rule on recorded motion."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypedDict, overload

from . import _native
from ._figure import Figure, kept
from ._html import STANDARD_ERRORS, html_table
from ._progress import Progress, reporter
from ._results import Json, Metrics, metrics, metrics_table
from ._scenario import ScenarioLike, scenario_source, wrap
from ._trace import trace_options, trace_source
from ._warnings import emit

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

    from ._trace import _TraceLike
    from ._trace_options import _Columns, _Time

    class _Keywords(TypedDict, total=False):
        bearing: float | None
        area: Iterable[float] | str | None
        format: str | None
        columns: _Columns | None
        frame_rate: float | None
        coordinates: str | None
        dates: str | None
        max_gap: float | None
        since: _Time | None
        until: _Time | None
        seed: int | None
        threads: int | None
        progress: Progress


@dataclass(frozen=True)
class Replay(Metrics):
    """How many packets fare on a trace."""

    packets: int
    packet_time: float = field(repr=False)
    seed: int = field(repr=False)
    prediction: Metrics | None
    """The same rule, simulated on the fitted model. ``None`` if the model does not fit."""
    notes: list[str] = field(repr=False)
    _figure: Figure | None = field(default=None, repr=False, compare=False)

    def plot(self) -> Figure:
        """The speed, the cost and the hop rate, each beside its prediction."""
        return kept(self._figure)

    def _repr_html_(self) -> str:
        columns: dict[str, Metrics] = {"trace": self}
        if self.prediction:
            columns["fitted model"] = self.prediction
        notes = [f"In metres and seconds. {STANDARD_ERRORS}", *self.notes, *self.warnings]
        return metrics_table(f"Replay of {self.packets} packets", columns, notes)


@dataclass(frozen=True, eq=False)
class Journey:
    """What became of one packet."""

    progress: float
    duration: float
    total_cost: float
    hops: pd.DataFrame
    """Its transmissions: ``time`` in seconds on the trace's clock, ``from`` and ``to`` as text."""
    ending: str
    """``trace-ended``, ``carrier-vanished``, ``left-area`` or ``work-limit``."""
    notes: list[str]
    _figure: Figure | None = field(default=None, repr=False, compare=False)

    def plot(self) -> Figure:
        """A map of its rides and hops."""
        return kept(self._figure)

    def _repr_html_(self) -> str:
        title = (
            f"One packet: {self.progress:g} m of progress in {self.duration:g} s, "
            f"at a total cost of {self.total_cost:g} ({self.ending})"
        )
        rows = [(f"{time:.2f}", *nodes) for time, *nodes in self.hops.itertuples(index=False)]
        return html_table(title, list(self.hops), rows, self.notes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Journey):
            return NotImplemented
        mine, theirs = ({**vars(it), "hops": None, "_figure": None} for it in (self, other))
        return mine == theirs and self.hops.equals(other.hops)

    def __repr__(self) -> str:
        return (
            f"Journey(progress={self.progress:g}, duration={self.duration:g}, "
            f"total_cost={self.total_cost:g}, hops=<{len(self.hops)} rows>, ending={self.ending!r})"
        )


@overload
def replay(
    trace: _TraceLike,
    scenario: ScenarioLike = None,
    *,
    from_node: None = None,
    at: None = None,
    **keywords: Unpack[_Keywords],
) -> Replay: ...


@overload
def replay(
    trace: _TraceLike,
    scenario: ScenarioLike = None,
    *,
    from_node: object,
    at: _Time,
    **keywords: Unpack[_Keywords],
) -> Journey: ...


def replay(
    trace: _TraceLike,
    scenario: ScenarioLike = None,
    *,
    from_node: object = None,
    at: _Time | None = None,
    bearing: float | None = None,
    area: Iterable[float] | str | None = None,
    format: str | None = None,
    columns: _Columns | None = None,
    frame_rate: float | None = None,
    coordinates: str | None = None,
    dates: str | None = None,
    max_gap: float | None = None,
    since: _Time | None = None,
    until: _Time | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Replay | Journey:
    """Runs a routing rule on recorded motion, which is a `Trace` or is read as by `fit`.

    A `Scenario` gives its region, potential and cost. A mapping of keys or the path of a scenario
    file may leave out the region, which is then a disk that suits the trace, as it is by default.
    Without ``bearing``, packets go towards the scenario's, which is that of its `fit`.

    With ``from_node`` and ``at``, one packet is followed from that node. ``at`` takes the forms
    of ``since``, except that a ``datetime`` object without a zone is in UTC.

    >>> import pandas as pd
    >>> rows = [("a", 0, 0, 0), ("a", 20, 0, 20), ("b", 0, -10, 5), ("b", 20, 10, 5)]
    >>> crossing = pd.DataFrame(rows, columns=["id", "time", "x", "y"])
    >>> replay(crossing, {"radius": 5}, from_node="a", at=0).hops["to"].tolist()
    ['b']
    """
    if (from_node is None) != (at is None):
        raise ValueError("give both from_node and at to follow one packet, or neither")
    options = trace_options(
        trace,
        bearing=bearing,
        area=area,
        format=format,
        columns=columns,
        frame_rate=frame_rate,
        coordinates=coordinates,
        dates=dates,
        max_gap=max_gap,
        since=since,
        until=until,
    )
    rule, source = scenario_source(scenario), trace_source(trace, options)
    if from_node is not None:
        from ._trace_frame import cell_text, start_text

        json, notes = _native.follow(
            source, rule, options, (cell_text(from_node), start_text(at)), seed, threads
        )
        emit(notes)
        figure = Figure(json.pop("figure"))
        return Journey(**{**json, "hops": _hops(json["hops"])}, notes=notes, _figure=figure)

    with reporter(progress, "replay") as report:
        json, inner = _native.replay(source, rule, options, seed, threads, report)
    emit(json["warnings"])
    replayed, predicted = wrap(inner), json["prediction"]
    return Replay(
        **metrics(json, replayed),
        **{key: json[key] for key in ("packets", "packet_time", "seed", "notes")},
        prediction=Metrics(**metrics(predicted, replayed)) if predicted else None,
        _figure=Figure(json["figure"]),
    )


def _hops(hops: list[Json]) -> pd.DataFrame:
    import pandas as pd

    types: Json = {"time": float, "from": str, "to": str}
    return pd.DataFrame(hops, columns=list(types)).astype(types)
