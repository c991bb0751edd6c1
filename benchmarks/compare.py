"""Times Costate beside its peers at equal measured error, and prints Markdown tables. Start it with benchmarks/run."""

import sys

from parts.gradients import gradients
from parts.kernels import allocation, forward, kernels
from parts.physics import black_holes, orbits, robots, triples
from parts.scaling import cliffs, scaling
from parts.starting import cold, warm_up
from parts.training import long_training, training
from parts.widths import widths
from peers.problem import Problem
from sides import SHARED, costate

PARTS = {
    part.__name__: part
    for group in [
        (gradients, widths, cold, warm_up, training, long_training),
        (forward, kernels, allocation, scaling, cliffs),
        (robots, orbits, triples, black_holes),
    ]
    for part in group
}


def main(names: list[str]) -> None:
    if not SHARED.is_dir() or not set(names) <= set(PARTS):
        sys.exit(f"The benchmark needs the reference data in {SHARED}, and its parts are: {', '.join(PARTS)}.")
    # The launcher's first run builds, which is no part of any timing.
    costate("gradient", Problem(SHARED, "spiral").model_file)
    for name in names or PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
