"""The ``progress`` argument of long calls."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Reporter = Callable[[float], object]
Progress = bool | Reporter


@contextmanager
def reporter(progress: Progress, name: str) -> Iterator[Reporter | None]:
    """What to call with the share of the work that is done: a bar, the user's function or none."""
    if callable(progress):
        yield progress
        progress(1.0)
    elif progress:
        from tqdm.auto import tqdm

        layout = "{l_bar}{bar}| {elapsed}"
        with tqdm(desc=name, total=100, bar_format=layout, miniters=0) as bar:

            def show(fraction: float) -> None:
                bar.update(round(100 * fraction) - bar.n)

            yield show
            show(1.0)
    else:
        yield None


def part_of(report: Reporter | None, start: float, end: float) -> Reporter | None:
    """What to call during a stage that takes the whole work from `start` to `end`."""
    if report is None:
        return None
    return lambda fraction: report(start + (end - start) * fraction)
