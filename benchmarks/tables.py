"""Prints timings as Markdown tables."""

from collections.abc import Iterable, Sequence

from sides import Finished, Timing


def table(header: str, rows: Iterable[Sequence[str]]) -> None:
    print(f"\n| {header} |\n" + "|---" * (header.count("|") + 1) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)


def brief(seconds: float) -> str:
    """Three significant digits, in the largest unit that the time reaches."""
    units = [(1, "s"), (1e-3, "ms"), (1e-6, "µs")]
    scale, unit = next(((size, name) for size, name in units if seconds >= size), (1e-9, "ns"))
    rounded = float(f"{seconds / scale:.3g}")
    return f"{rounded:g} {unit}"


def megabytes(process: Finished) -> str:
    return f"{process.megabytes:.0f} MB"


def fastest(tried: list[Timing], limit: float) -> Timing:
    """The fastest setting within the error. A side that never gets within it is credited with its most accurate one."""
    return min(tried, key=lambda timing: (max(timing.error, limit), timing.warm))


def contest(label: str, limit: float, timings: dict[str, list[Timing]]) -> list[str]:
    """Each side's fastest setting within the error, and the fastest peer's time over ours."""
    best = {side: fastest(tried, limit) for side, tried in timings.items()}
    cells = [f"{brief(t.warm)} ({t.setting}, error {t.error:.1e})" for t in best.values()]
    ours = best.pop("Costate")
    ratio = min(timing.warm for timing in best.values()) / ours.warm
    return [label, f"{limit:.0e}", *cells, f"{ratio:.1f}" if ours.error <= limit else "not met"]
