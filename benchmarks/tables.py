"""Prints timings as Markdown tables."""

from collections.abc import Iterable, Sequence

from sides import Timing


def table(header: str, rows: Iterable[Sequence[str]]) -> None:
    print(f"\n| {header} |\n" + "|---" * (header.count("|") + 1) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)


def brief(seconds: float) -> str:
    scale, unit = next(
        (s, u) for s, u in [(1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")] if seconds >= s or u == "ns"
    )
    return f"{float(f'{seconds / scale:.3g}'):g} {unit}"


def contest(label: str, limit: float, timings: dict[str, list[Timing]]) -> list[str]:
    """Each side's fastest setting within the error, and the fastest peer's time over ours."""
    best = {
        side: min((timing for timing in tried if timing.error <= limit), key=lambda timing: timing.warm, default=None)
        for side, tried in timings.items()
    }
    cells = [f"{brief(t.warm)} ({t.setting}, error {t.error:.1e})" if t else "not met" for t in best.values()]
    ours = best.pop("Costate")
    theirs = [timing.warm for timing in best.values() if timing]
    return [label, f"{limit:.0e}", *cells, f"{min(theirs) / ours.warm:.1f}" if ours and theirs else ""]
