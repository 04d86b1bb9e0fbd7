import os
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias, final

from typing_extensions import Self

__all__ = [
    "SAMPLE_ROWS",
    "VERSION",
    "Axis",
    "Delivery",
    "DeliveryRequest",
    "Figure",
    "HashedTrace",
    "OptimizeOptions",
    "Scenario",
    "SimulateOptions",
    "SolveOptions",
    "Sweep",
    "Trace",
    "TraceOptions",
    "TraceSearchRequest",
    "command",
    "compare",
    "fit",
    "follow",
    "generate",
    "optimize",
    "replay",
    "seconds_to_solve",
    "simulate",
    "solve",
]

_Json: TypeAlias = dict[str, Any]
_ScenarioSource: TypeAlias = Scenario | tuple[str | None, list[str]]
_Reporter: TypeAlias = Callable[[float], object] | None
_Columns: TypeAlias = list[tuple[str, Any]]
_Endpoints: TypeAlias = tuple[list[tuple[float, float]], list[str]]

SAMPLE_ROWS: int
VERSION: str

def command(arguments: list[str]) -> int: ...

@final
class Figure:
    def svg(self) -> str: ...
    @staticmethod
    def convert(svg: str, extension: str) -> bytes: ...

@final
class Scenario:
    def __new__(cls) -> Self: ...
    @staticmethod
    def load(path: str | os.PathLike[str], settings: list[str]) -> Scenario: ...
    @staticmethod
    def from_toml(text: str) -> Scenario: ...
    def with_settings(self, settings: list[str]) -> Scenario: ...
    def to_toml(self) -> str: ...
    def to_dict(self) -> dict[str, _Json]: ...

@final
class SolveOptions:
    def __new__(
        cls,
        *,
        precision: float | None = None,
        approximation: str | None = None,
        method: str | None = None,
        grid: tuple[int, int] | None = None,
        details: bool = False,
    ) -> Self: ...

@final
class SimulateOptions:
    def __new__(
        cls,
        *,
        precision: float | None = None,
        time: float | None = None,
        seed: int | None = None,
        max_seconds: float | None = None,
        distance: float | None = None,
        path: bool = False,
        details: bool = False,
    ) -> Self: ...

@final
class OptimizeOptions:
    def __new__(
        cls,
        *,
        min_speed: float | None,
        min_delivered: float | None,
        max_cost: float | None,
        precision: float | None,
        seed: int | None,
        max_seconds: float | None,
    ) -> Self: ...

def solve(scenario: Scenario, options: SolveOptions, threads: int | None) -> _Json: ...
def seconds_to_solve(scenario: Scenario) -> float: ...
def simulate(
    scenario: Scenario, options: SimulateOptions, threads: int | None, progress: _Reporter
) -> _Json: ...
def compare(
    scenario: Scenario,
    solving: SolveOptions,
    sampling: SimulateOptions,
    threads: int | None,
    progress: _Reporter,
) -> _Json: ...
def optimize(
    scenario: _ScenarioSource,
    over: list[str],
    families: list[str] | None,
    options: OptimizeOptions,
    threads: int | None,
    progress: _Reporter,
) -> tuple[_Json, list[Scenario], str]: ...

@final
class Axis:
    def __new__(cls, key: str, values: Iterable[str]) -> Self: ...
    @staticmethod
    def parse(text: str) -> Axis: ...

@final
class Sweep:
    def __new__(
        cls,
        scenario: _ScenarioSource,
        axes: list[Axis],
        engine: str | None,
        solving: SolveOptions,
        sampling: SimulateOptions,
        speed_floor: float | None,
    ) -> Self: ...
    @staticmethod
    def on_trace(
        trace: Trace,
        scenario: _ScenarioSource,
        axes: list[Axis],
        options: TraceOptions,
        request: DeliveryRequest | None,
        seed: int | None,
    ) -> Sweep: ...
    def store_in(
        self, path: str | os.PathLike[str], force: bool, inputs: list[tuple[str, str]]
    ) -> int: ...
    def rows_per_run(self) -> int: ...
    def notes(self) -> list[str]: ...
    def run(self, threads: int | None, progress: _Reporter) -> None: ...
    def size(self) -> int: ...
    def missing(self) -> dict[str, list[int]]: ...
    def batch(self, rows: list[int]) -> str: ...
    @staticmethod
    def answer(
        batch: str,
        trace: HashedTrace | None,
        patience: float,
        threads: int | None,
        progress: _Reporter,
    ) -> str: ...
    def record(self, answer: str) -> int: ...
    def warnings(self) -> list[str]: ...
    def columns(self) -> dict[str, list[float | str]]: ...
    def figure(self) -> Figure: ...
    def close(self) -> None: ...

@final
class TraceOptions:
    def __new__(
        cls,
        *,
        area: list[float] | None,
        format: str | None,
        columns: str | None,
        frame_rate: float | None,
        coordinates: str | None,
        dates: str | None,
        max_gap: float | None,
        since: str | None,
        until: str | None,
        bearing: float | None = None,
    ) -> Self: ...
    def used_columns(self, head: object) -> list[int]: ...

def fit(
    trace: object, options: TraceOptions, threads: int | None, progress: _Reporter
) -> tuple[_Json, Scenario]: ...
def replay(
    trace: object,
    rule: _ScenarioSource,
    options: TraceOptions,
    seed: int | None,
    threads: int | None,
    progress: _Reporter,
) -> tuple[_Json, Scenario]: ...
def follow(
    trace: object,
    rule: _ScenarioSource,
    options: TraceOptions,
    start: tuple[str, str],
    seed: int | None,
    threads: int | None,
) -> tuple[_Json, list[str]]: ...

@final
class HashedTrace:
    def __new__(cls, trace: Trace) -> Self: ...

@final
class Trace:
    def __new__(cls, bytes: bytes) -> Self: ...
    @staticmethod
    def load(
        source: object, options: TraceOptions, threads: int | None, progress: _Reporter
    ) -> Trace: ...
    def names(self) -> list[str]: ...
    def notes(self) -> list[str]: ...
    def records(self) -> int: ...
    def span(self) -> tuple[float, float]: ...
    def span_text(self) -> tuple[str, str]: ...
    def projection_centre(self) -> tuple[float, float] | None: ...
    def positions(self, at: str) -> _Columns: ...
    def fixes(self) -> _Columns: ...

def generate(
    scenario: Scenario,
    *,
    area: list[float] | None,
    duration: float | str | None,
    interval: float | str | None,
    edge: str | None,
    seed: int | None,
) -> tuple[Trace, list[str]]: ...

@final
class DeliveryRequest:
    def __new__(
        cls,
        scenario: _ScenarioSource,
        *,
        destinations: _Endpoints,
        sources: _Endpoints,
        deadline: float | str | None,
        every: float | str | None,
        protocols: list[str],
        rules: list[tuple[str, object]],
        copies: int | None,
        weight: float | None,
        seed: int | None,
    ) -> Self: ...
    def run(
        self,
        trace: Trace,
        functions: list[tuple[str, Callable[..., object]]],
        threads: int | None,
        progress: _Reporter,
    ) -> Delivery: ...

@final
class Delivery:
    def json(self) -> _Json: ...
    def starts(self) -> tuple[list[str], _Columns]: ...
    def outcomes(self) -> _Columns: ...
    def figure(self) -> Figure: ...
    def report(self, title: str) -> str: ...

@final
class TraceSearchRequest:
    def __new__(
        cls,
        scenario: _ScenarioSource,
        over: list[str],
        family_names: list[str],
        options: OptimizeOptions,
        packets: DeliveryRequest | None,
        bearing: float | None,
    ) -> Self: ...
    def run(
        self, trace: Trace, threads: int | None, progress: _Reporter
    ) -> tuple[_Json, list[str], str, Figure]: ...
