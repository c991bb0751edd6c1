"""The part that times warm gradients at equal error."""

import subprocess

from peers.problem import Problem, flatten, relative_error
from sides import SECONDS, SHARED, Timing, our_gradients, peer
from tables import contest, fastest, table

# Diffrax as its manual has it: vmap over adaptive solves with the default controller. It keeps the tuned flags of XLA.
PLAIN = "plain Diffrax"

# For each model and error, each side's settings that come near that error. The fastest that meets it counts.
# Errors are not monotonic in these numbers, and a peer's are the best of a search, lucky ones included.
# sides.overrides explains our settings, and each peer's module its own.
GRADIENTS = {
    ("autopilot", 1e-3): {
        "Costate": ["stable4 1e-1", "tsit5 1e-1"],
        "Diffrax": ["bosh3 3e-2 joint pi"],
        PLAIN: ["bosh3 3e-3", "bosh3 1e-3"],
        "CasADi": ["bdf 2e-4 1000 compiled"],
    },
    ("autopilot", 1e-5): {
        "Costate": ["tsit5 3e-3", "tsit5 1e-3"],
        "Diffrax": ["dopri5 1e-5"],
        PLAIN: ["dopri5 1e-5"],
        "CasADi": ["bdf 1e-7 100 compiled"],
    },
    ("cartpole", 1e-4): {
        "Costate": ["tsit5 6e-5", "tsit5 6e-5 step=0.11765 adjoint=discrete"],
        "Diffrax": ["tsit5 17 joint fixed"],
        PLAIN: ["tsit5 1e-5"],
        "CasADi": ["adams 1e-5 1000 compiled"],
    },
    ("spiral", 1e-6): {
        "Costate": ["tsit5 1e-4", "tsit5 1e-4 step=0.166667 adjoint=discrete"],
        "Diffrax": ["tsit5 9 fixed"],
        PLAIN: ["tsit5 1e-5", "tsit5 1e-6"],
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
        result = peer(side.removeprefix("plain "), model, "gradient", setting, SECONDS).result
    except subprocess.CalledProcessError:
        return Timing(setting, float("inf"), float("inf"))
    return Timing(setting, result["error"], result["warm"])


def row(model: str, limit: float, settings: dict[str, list[str]]) -> list[str]:
    timings = {side: [time_gradient(side, model, setting) for setting in settings[side]] for side in settings}
    over_plain = fastest(timings[PLAIN], limit).warm / fastest(timings["Costate"], limit).warm
    return [*contest(model, limit, timings), f"{over_plain:.1f}"]


def gradients() -> None:
    table(
        f"model | error | Costate | Diffrax | {PLAIN} | CasADi | ratio | ratio to {PLAIN}",
        (row(model, limit, settings) for (model, limit), settings in GRADIENTS.items()),
    )
