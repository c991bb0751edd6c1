"""Times Costate beside its peers at equal measured error, and prints Markdown tables. Start it with benchmarks/run."""

import json
import os
import subprocess
import sys

from peers.problem import Problem
from physics import black_holes, orbits, robots, triples
from sides import REPEATS, SCRATCH, SECONDS, SHARED, Timing, costate, java, our_gradient, peer, time_gradient
from tables import brief, contest, table

# For each model and error, each side's settings that come near that error. The fastest that meets it counts.
GRADIENTS = {
    ("autopilot", 1e-3): {
        "Costate": ["tsit5 3e-2"],
        "Diffrax": ["bosh3 3e-3", "bosh3 1e-3", "tsit5 3e-4"],
        "CasADi": ["bdf 1e-4"],
    },
    ("autopilot", 1e-5): {
        "Costate": ["tsit5 1e-3", "tsit5 5e-4"],
        "Diffrax": ["dopri5 1e-5", "bosh3 3e-6", "tsit5 1e-6"],
        "CasADi": ["bdf 1e-7"],
    },
    ("cartpole", 1e-4): {
        "Costate": ["tsit5 6e-5"],
        "Diffrax": ["tsit5 3e-5", "tsit5 1e-5", "dopri5 1e-5"],
        "CasADi": ["adams 3e-6"],
    },
    ("spiral", 1e-6): {
        "Costate": ["tsit5 3e-5"],
        "Diffrax": ["tsit5 1e-5", "tsit5 3e-6", "tsit5 1e-6", "dopri8 1e-5"],
        "CasADi": ["adams 1e-5", "adams 1e-6"],
    },
}
LOOSE = "tsit5 3e-2"
FORWARD_ERROR = 1e-6
LAYER_FLOPS = 2 * 64 * 64


def gradients() -> None:
    table(
        "model | error | Costate | Diffrax | CasADi | ratio",
        (
            contest(model, limit, {side: [time_gradient(side, model, s) for s in sides[side]] for side in sides})
            for (model, limit), sides in GRADIENTS.items()
        ),
    )


def cold() -> None:
    steps = peer("Diffrax", "autopilot", "gradient", "bosh3", 1e-3, 0).result["max_steps"]
    sides = {
        "Costate": our_gradient(Problem(SHARED, "autopilot"), LOOSE),
        "Diffrax": peer("Diffrax", "autopilot", "gradient", "bosh3", 1e-3, 0, steps),
        "CasADi": peer("CasADi", "autopilot", "gradient", "bdf", 1e-4, 0),
    }
    table(
        "first gradient | time | peak memory",
        ([s, brief(f.seconds), f"{f.megabytes:.0f} MB"] for s, f in sides.items()),
    )


def training() -> None:
    own = costate("train", Problem(SHARED, "autopilot").model_file)
    theirs = peer("Diffrax", "autopilot", "train", "tsit5", 1e-5, 0, 2048, own.result["cost"])
    sides = {"Costate": own, "Diffrax": theirs}
    table(
        "training | time | gradients | cost | peak memory",
        (
            [side, brief(f.seconds), str(f.result["evaluations"]), f"{f.result['cost']:.2f}", f"{f.megabytes:.0f} MB"]
            for side, f in sides.items()
        ),
    )


def forward() -> None:
    problem = Problem(SHARED, "autopilot")
    result = java("dev.costate.benchmarks.ForwardSolve", problem.model_file, problem.reference_file).result
    entries = result["settings"] + [
        {"name": f"Diffrax tsit5 {rtol}", **peer("Diffrax", "autopilot", "forward", "tsit5", rtol, 2).result}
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
    theirs = peer("C", SECONDS / 2).result
    table(
        "kernel, on one core | Costate | C or OpenBLAS",
        [
            ["autopilot rates and VJP, for a scenario", *(brief(side["autopilot"]) for side in (ours, theirs))],
            ["64 by 64 layer", *(f"{LAYER_FLOPS / side['dense'] / 1e9:.0f} GFLOP/s" for side in (ours, theirs))],
        ],
    )


def allocation() -> None:
    def row(model: str) -> list[str]:
        result = java("dev.costate.benchmarks.GradientGarbage", Problem(SHARED, model).model_file, 4 * SECONDS).result
        return [model, f"{result['settings'][0]['result'] / 1000:.0f} kB"]

    table("model | allocated by a warm gradient", (row(model) for model in REPEATS))


def scaling() -> None:
    problem = Problem(SHARED, "autopilot")
    rows = []
    for threads, angles, repeats in [(1, 4, 800), (2, 4, 1000), (2, 400, 12), (2, 4167, 3)]:
        grid = f"--set=scenarios.alpha0={{from=-0.3,to=0,count={angles}}}"
        done = our_gradient(problem, LOOSE, grid, "--threads", threads, "--repeat", repeats)
        each = brief(min(done.result["seconds"]) / (24 * angles))
        rows.append([str(24 * angles), str(threads), each, f"{done.megabytes:.0f} MB"])
    table("scenarios | threads | gradient time for each | peak memory", rows)
    spiral = Problem(SHARED, "spiral").model_file
    firsts = {
        f"spiral with two layers of {width}": costate(
            "gradient", spiral, f"--set=networks.field.hidden=[{width},{width}]"
        )
        for width in (8, 32, 256)
    }
    large = SCRATCH / "large.toml"
    states = "".join(f'states.x{i} = {{ initial = 1, rate = "-k*{i / 10_000}*x{i}" }}\n' for i in range(10_000))
    large.write_text(states + 'parameters.k = 1\ncost.terminal = "x9999"\nsolve.stop = 1\n')
    firsts["10,000 equations"] = costate("gradient", large)
    table("first gradient from a cold process | time", ([name, brief(done.seconds)] for name, done in firsts.items()))


def cliffs() -> None:
    problem = Problem(SHARED, "autopilot")

    def row(name: str, **environment: str) -> list[str]:
        auto = our_gradient(problem, LOOSE, "--repeat", 500, environment=environment).result
        scalar = our_gradient(problem, LOOSE, "--repeat", 100, "--kernel=scalar", environment=environment).result
        return [
            name,
            *(f"{brief(sum(r['seconds']) / len(r['seconds']))}, {brief(min(r['seconds']))}" for r in (auto, scalar)),
        ]

    rows = [row("as launched"), row("AVX2", JAVA_OPTS="-XX:UseAVX=2")]
    if "OTHER_JAVA_HOME" in os.environ:
        rows.append(row("the other JDK", JAVA_HOME=os.environ["OTHER_JAVA_HOME"]))
    hogs = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(2)]
    try:
        rows.append(row("both cores busy"))
    finally:
        for hog in hogs:
            hog.kill()
    table("machine | default: mean, best | scalar path: mean, best", rows)


def main(names: list[str]) -> None:
    engine = (gradients, cold, forward, kernels, allocation, scaling, cliffs, training)
    parts = {part.__name__: part for part in (*engine, robots, orbits, triples, black_holes)}
    if not SHARED.is_dir() or not set(names) <= set(parts):
        sys.exit(f"The benchmark needs the reference data in {SHARED}, and its parts are: {', '.join(parts)}.")
    # The launcher's first run builds, which is no part of any timing.
    costate("gradient", Problem(SHARED, "spiral").model_file)
    for name in names or parts:
        parts[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
