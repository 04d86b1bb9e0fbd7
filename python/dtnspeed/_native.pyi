import os
from collections.abc import Callable
from typing import Any, TypeAlias, final

from typing_extensions import Self

_Json: TypeAlias = dict[str, Any]
_Reporter: TypeAlias = Callable[[float], object] | None

VERSION: str

def command(arguments: list[str]) -> int: ...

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
    ) -> Self: ...

@final
class OptimizeOptions:
    def __new__(
        cls,
        *,
        min_speed: float | None,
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
    scenario: Scenario,
    over: list[str],
    options: OptimizeOptions,
    threads: int | None,
    progress: _Reporter,
) -> tuple[_Json, list[Scenario]]: ...
