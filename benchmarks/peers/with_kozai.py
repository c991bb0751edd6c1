"""Times the kozai package on the triple of SecularSolve. Arguments: the shared folder, the years, the seconds."""

import json
import sys

from kozai.delaunay import TripleDelaunay

from peers.timing import fastest

KOZAI_YEAR = 3.15569e7


def setting(tolerance: float, years: float, seconds: float) -> dict[str, object]:
    triple = TripleDelaunay(m2=0.5)
    triple.rtol = triple.atol = tolerance
    # Like ours, it saves only the ends.
    triple.outfreq = 10**9
    triple.maxoutput = 2

    def solve() -> None:
        triple.reset()
        triple.evolve(years)

    warm = fastest(solve, seconds)
    # It steps past the end, so its interpolant gives the value there.
    return {"name": f"vode {tolerance}", "warm": warm, "result": triple.solver.integrate(years * KOZAI_YEAR)[1]}


def main(_shared: str, years: str, seconds: str) -> None:
    settings = [setting(1e-9, float(years), float(seconds)), setting(1e-13, float(years), 0)]
    print(json.dumps({"settings": settings}))


if __name__ == "__main__":
    main(*sys.argv[1:])
