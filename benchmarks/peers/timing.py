"""How every peer is timed."""

import time
from collections.abc import Callable


def fastest(job: Callable[[], object], seconds: float, least: int = 2) -> float:
    """The shortest of the calls that begin within this time, and of at least so many."""
    times: list[float] = []
    end = time.perf_counter() + seconds
    while len(times) < least or time.perf_counter() < end:
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)
