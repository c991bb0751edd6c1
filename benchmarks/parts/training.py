"""The parts that time whole processes which train the autopilot to the same cost."""

from pathlib import Path

from peers.problem import Problem
from sides import SCRATCH, SHARED, Finished, costate, peer
from tables import brief, megabytes, table

# The peer's accuracy for each stage. They differ only in the tolerance, so they share one compilation.
ADAM = "bosh3 2e-2 joint pi"
LBFGS = "bosh3 3e-3 joint pi"
# At that tolerance the peer's cost is up to this much too low, so it aims this far below the goal.
BIAS = 1.2e-3
LOW_COST = 18.73
# What makes our L-BFGS stage go on to that cost.
LOW_TOLERANCE = "--set=train.stages.1.tolerance=1e-5"


def true_cost(model: Path, parameters: Path) -> float:
    """Both sides' results are judged by this one accurate solve, which is no part of their times."""
    tight = ["--set=solve.rtol=1e-8", "--set=solve.atol=1e-10"]
    return float(costate("gradient", model, f"--parameters={parameters}", *tight).result["cost"])


def race(*options: str, goal: float | None = None) -> None:
    """Without a goal, the peer must reach the cost at which we end."""
    model = Problem(SHARED, "autopilot").model_file
    folder, their_file = SCRATCH / "trained", SCRATCH / "trained-by-peer.json"
    own = costate("train", model, "--out", folder, *options)
    own_cost = true_cost(model, folder / "parameters.json")
    goal = goal or own_cost
    theirs = peer("Diffrax", "autopilot", "train", ADAM, LBFGS, goal - BIAS, their_file)
    their_cost = true_cost(model, their_file)

    def cells(process: Finished, cost: float) -> list[str]:
        summary = f"{process.result['evaluations']} gradients, cost {cost:.4f}{'' if cost <= goal else ', not met'}"
        return [f"{brief(process.seconds)} ({summary})", megabytes(process)]

    ratio = f"{theirs.seconds / own.seconds:.1f}" if own_cost <= goal else "not met"
    table(
        "training to | Costate | peak memory | Diffrax | peak memory | ratio",
        [[f"{goal:.2f}", *cells(own, own_cost), *cells(theirs, their_cost), ratio]],
    )


def training() -> None:
    race()


def long_training() -> None:
    race(LOW_TOLERANCE, goal=LOW_COST)
