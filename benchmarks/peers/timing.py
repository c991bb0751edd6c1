"""How every peer is timed."""

import time
from collections.abc import Callable


def fastest(job: Callable[[], object], seconds: float) -> float:
    """The shortest of at least three calls that go on for this long."""
    times: list[float] = []
    end = time.perf_counter() + seconds
    while len(times) < 3 or time.perf_counter() < end:
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)
