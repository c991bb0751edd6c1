"""The parts of the benchmark that time the physics packages."""

from sides import SECONDS, SHARED, Timing, java, peer
from tables import brief, contest, table

ENERGY_ERROR = 1e-13
SECULAR_YEARS = 1e5


def ours(program: str, *arguments: object) -> list[Timing]:
    """Runs one of our Java programs. Each timing's error is whatever the program gives as its result."""
    return timings(java(f"dev.costate.benchmarks.{program}", *arguments).result["settings"])


def timings(settings: list[dict[str, str]]) -> list[Timing]:
    return [Timing(entry["name"], float(entry["result"]), float(entry["warm"])) for entry in settings]


def seconds_each(batch: Timing) -> float:
    """The time for one item of a batch. Such a program gives its count of items in place of an error."""
    return batch.warm / batch.error


def ratio_row(label: str, own: float, theirs: float) -> list[str]:
    return [label, brief(own), brief(theirs), f"{theirs / own:.1f}"]


def robots() -> None:
    theirs = peer("Pinocchio", SECONDS).result["warm"]
    both = ours("AtlasDynamics", SHARED / "data/urdf/atlas.urdf", SECONDS)
    table(
        "floating Atlas, forward dynamics | Costate | Pinocchio | ratio",
        (
            ratio_row("one state" if t.setting == "ONE" else "each state in lanes", seconds_each(t), theirs)
            for t in both
        ),
    )


def orbits() -> None:
    def row(name: str, stop: float, runs: int) -> list[str]:
        sides = {"Costate": ours("FewBodySolve", SHARED / f"reference/fewbody/{name}.json", stop, runs, 2 * SECONDS)}
        for side in ("REBOUND", "heyoka"):
            sides[side] = timings(peer(side, name, stop, runs, SECONDS).result["settings"])
        return contest(f"{name}, {runs} to t = {stop:g}", ENERGY_ERROR, sides)

    cases = [("triple", 1000, 1), ("outer-solar-system", 3652500, 1), ("triple", 10, 1000)]
    table("system | energy error | Costate | REBOUND | heyoka | ratio", (row(*case) for case in cases))


def triples() -> None:
    own = ours("SecularSolve", SECULAR_YEARS, SECONDS)
    theirs = timings(peer("kozai", SECULAR_YEARS, SECONDS).result["settings"])
    # The package's octupole differs from ours in a sign, so each side is judged against its own tightest setting.
    sides = {
        side: [Timing(t.setting, abs(t.error - tried[-1].error), t.warm) for t in tried]
        for side, tried in {"Costate": own, "kozai": theirs}.items()
    }
    table("triple | error in e1 | Costate | kozai | ratio", [contest("octupole", sides["kozai"][0].error, sides)])


def black_holes() -> None:
    def row(kind: str, label: str) -> list[str]:
        own = ours("BlackHoleBatches", SHARED, kind, 2 * SECONDS)[0]
        theirs = peer("LAL", kind, SECONDS).result["warm"]
        # A batch of ours uses both cores, so the peer is credited with a perfect second one.
        return ratio_row(label, seconds_each(own), theirs if kind == "waveform" else theirs / 2)

    kinds = {
        "infinity": "tilts at infinity (LALSimulation)",
        "hybrid": "hybrid tilts at infinity (LALSimulation)",
        "inspiral": "precession-averaged inspiral (precession 2)",
        "isco": "evolution to ISCO (PESummary)",
        "waveform": "NRSur7dq2 polarisations (LALSimulation)",
    }
    table("for each sample | Costate | peer | ratio", (row(*kind) for kind in kinds.items()))
