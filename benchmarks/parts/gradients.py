"""The part that times warm gradients at equal error."""

import subprocess

from peers.problem import Problem, flatten, relative_error
from sides import SECONDS, SHARED, Timing, our_gradients, peer
from tables import contest, table

# For each model and error, each side's settings that come near that error. The fastest that meets it counts.
# Errors are not monotonic in these numbers, and a peer's are the best of a search, lucky ones included.
# sides.overrides explains our settings, and each peer's module its own.
GRADIENTS = {
    ("autopilot", 1e-3): {
        "Costate": ["tsit5 3e-2"],
        "Diffrax": ["bosh3 3e-2 joint pi"],
        "CasADi": ["bdf 2e-4 1000 compiled"],
    },
    ("autopilot", 1e-5): {
        "Costate": ["tsit5 1e-3", "tsit5 5e-4"],
        "Diffrax": ["dopri5 1e-5"],
        "CasADi": ["bdf 1e-7 100 compiled"],
    },
    ("cartpole", 1e-4): {
        "Costate": ["tsit5 6e-5"],
        "Diffrax": ["tsit5 17 joint fixed"],
        "CasADi": ["adams 1e-5 1000 compiled"],
    },
    ("spiral", 1e-6): {
        "Costate": ["tsit5 3e-5"],
        "Diffrax": ["tsit5 9 fixed"],
        "CasADi": ["adams 5e-6 1000 compiled"],
    },
}


def first_setting(side: str, model: str) -> str:
    """The first setting in the model's first row, which other parts use too."""
    return next(sides[side][0] for (name, _), sides in GRADIENTS.items() if name == model)


def time_gradient(side: str, model: str, setting: str) -> Timing:
    """A peer that fails has an infinite error."""
    if side == "Costate":
        problem = Problem(SHARED, model)
        result = our_gradients(problem, setting).result
        return Timing(setting, relative_error(flatten(result["gradient"]), problem.gradient), min(result["seconds"]))
    try:
        result = peer(side, model, "gradient", setting, SECONDS).result
    except subprocess.CalledProcessError:
        return Timing(setting, float("inf"), float("inf"))
    return Timing(setting, result["error"], result["warm"])


def gradients() -> None:
    table(
        "model | error | Costate | Diffrax | CasADi | ratio",
        (
            contest(model, limit, {side: [time_gradient(side, model, s) for s in sides[side]] for side in sides})
            for (model, limit), sides in GRADIENTS.items()
        ),
    )
