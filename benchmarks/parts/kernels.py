"""The parts that time pieces of a gradient: a forward solve, the kernels, and what is allocated."""

import json

from peers.problem import Problem
from sides import SCRATCH, SECONDS, SHARED, Timing, java, peer
from tables import brief, contest, table

FORWARD_ERROR = 1e-6
LAYER_FLOPS = 2 * 64 * 64


def forward() -> None:
    problem = Problem(SHARED, "autopilot")
    result = java("dev.costate.benchmarks.ForwardSolve", problem.model_file, problem.reference_file).result
    entries = result["settings"] + [
        {"name": f"Diffrax tsit5 {rtol}", **peer("Diffrax", "autopilot", "forward", f"tsit5 {rtol}", 1).result}
        for rtol in (1e-2, 1e-3, 1e-4, 1e-5)
    ]
    timings: dict[str, list[Timing]] = {}
    for entry in entries:
        side, setting = entry["name"].split(" ", 1)
        # The altitude would swamp a norm, so each state is measured against its own size, or 1.
        error = max(
            abs(actual - exact) / max(abs(exact), 1)
            for actual, exact in zip(entry["result"], result["reference"], strict=True)
        )
        timings.setdefault(side, []).append(Timing(setting, error, entry["warm"]))
    table("one solve | error | Costate | Hipparchus | Diffrax | ratio", [contest("autopilot", FORWARD_ERROR, timings)])


def kernels() -> None:
    model = f"-Dmodel={Problem(SHARED, 'autopilot').model_file}"
    java(model, "org.openjdk.jmh.Main", "Kernels", "-rf", "json", "-rff", "kernels.json")
    scores = json.loads((SCRATCH / "kernels.json").read_text())
    ours = {score["benchmark"].split(".")[-1]: 1e-9 * min(score["primaryMetric"]["rawData"][0]) for score in scores}
    theirs = peer("C", SECONDS).result
    table(
        "kernel, on one core | Costate | C or OpenBLAS",
        [
            ["autopilot rates and VJP, for a scenario", *(brief(side["autopilot"]) for side in (ours, theirs))],
            ["64 by 64 layer", *(f"{LAYER_FLOPS / side['dense'] / 1e9:.0f} GFLOP/s" for side in (ours, theirs))],
        ],
    )


def allocation() -> None:
    def row(model: str) -> list[str]:
        result = java("dev.costate.benchmarks.GradientGarbage", Problem(SHARED, model).model_file, SECONDS).result
        return [model, f"{result['settings'][0]['result'] / 1000:.0f} kB"]

    table("model | allocated by a warm gradient", (row(model) for model in ("autopilot", "cartpole", "spiral")))
