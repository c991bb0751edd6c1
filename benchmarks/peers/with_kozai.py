"""Times the kozai package on the triple of SecularSolve. Arguments: the shared folder, the years, the seconds."""

import json
import sys

from kozai.delaunay import TripleDelaunay

from peers.timing import fastest

KOZAI_YEAR = 3.15569e7


def main(_shared: str, years: str, seconds: str) -> None:
    triple = TripleDelaunay(m2=0.5)

    def solve() -> None:
        triple.reset()
        triple.evolve(float(years))

    warm = fastest(solve, float(seconds))
    # It steps past the end, so its interpolant gives the value there.
    eccentricity = triple.solver.integrate(float(years) * KOZAI_YEAR)[1]
    print(json.dumps({"settings": [{"name": "vode 1e-9", "warm": warm, "result": eccentricity}]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
