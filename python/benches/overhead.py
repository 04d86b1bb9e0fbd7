"""What a call from Python adds to `solve`. The two are timed in turns, so noise hits both."""

from statistics import median
from time import perf_counter

import dtnspeed
from dtnspeed import _native

CALLS = 1000


def main() -> None:
    scenario, inner = dtnspeed.Scenario(), _native.Scenario()
    alone, from_python = [], []
    for _ in range(CALLS):
        alone.append(_native.seconds_to_solve(inner))
        started = perf_counter()
        dtnspeed.solve(scenario)
        from_python.append(perf_counter() - started)
    base, whole = 1e3 * median(alone), 1e3 * median(from_python)
    print(f"solve in Rust      {base:.3f} ms")
    print(f"solve from Python  {whole:.3f} ms: {whole - base:+.3f} ms, {whole / base:.2f} times")


if __name__ == "__main__":
    main()
