"""The progress of a long analysis."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SECONDS_BEFORE_A_BAR = 2.0


@contextmanager
def progress_bar(
    progress: bool | Callable[[float], object], total: int, unit: str
) -> Iterator[Callable[[float], object]]:
    """A function to call with how much of the total is done. A user's own gets that as a share."""
    if callable(progress):
        yield lambda done: progress(done / total)
        return
    # Imported here: it pulls in the widgets when it runs in a notebook.
    from tqdm.auto import tqdm

    with tqdm(total=total, unit=unit, delay=_SECONDS_BEFORE_A_BAR, disable=not progress, leave=False) as bar:
        yield lambda done: bar.update(int(done) - bar.n)
