"""A result's warnings, as Python's."""

import warnings
from collections.abc import Iterable


class ResultWarning(UserWarning):
    """Something to know before relying on a result."""


def emit(sentences: Iterable[str]) -> None:
    """Warns at the line that called the public function, which must call this directly."""
    for sentence in sentences:
        warnings.warn(sentence, ResultWarning, stacklevel=3)
