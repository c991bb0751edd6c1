"""The parts that time a process's first result and its first seconds."""

from statistics import mean, median

from parts.gradients import first_setting
from peers.problem import Problem
from sides import HERE, SECONDS, SHARED, Finished, costate, java, launcher_flags, our_gradient, overrides, peer
from tables import brief, megabytes, table

COLD_SECONDS = 5
SHORT_RUNS = 5


def middle(processes: list[Finished]) -> Finished:
    """The one with the median time."""
    return sorted(processes, key=lambda process: process.seconds)[len(processes) // 2]


def cold() -> None:
    """Whole processes. Those of about a second or less are run several times."""
    problem = Problem(SHARED, "autopilot")
    ours = first_setting("Costate", "autopilot")
    diffrax = first_setting("Diffrax", "autopilot")
    steps = peer("Diffrax", "autopilot", "steps", diffrax).result["max_steps"]
    # For a single gradient, compiling C takes longer than it saves.
    casadi = first_setting("CasADi", "autopilot").removesuffix(" compiled")
    ball = HERE.parent / "examples" / "simulate" / "ball.toml"
    runs = range(SHORT_RUNS)
    jobs = {
        "first gradient, Costate": middle([our_gradient(problem, ours) for _ in runs]),
        "first gradient, Diffrax": peer("Diffrax", "autopilot", "first_gradient", diffrax, steps),
        "first gradient, CasADi": middle([peer("CasADi", "autopilot", "gradient", casadi, 0) for _ in runs]),
        "`simulate` of the ball, Costate": middle([costate("simulate", ball) for _ in runs]),
    }
    table("whole process | time | peak memory", ([job, brief(f.seconds), megabytes(f)] for job, f in jobs.items()))


def warm_up() -> None:
    """Programs that embed the jars, with no flags or with those of the launcher."""

    def model_file(name: str) -> list[object]:
        problem = Problem(SHARED, name)
        return ["file", problem.model_file, problem.reference_file, *overrides(first_setting("Costate", name))]

    def row(label: str, problem: list[object], flags: list[str]) -> list[str]:
        result = java("dev.costate.benchmarks.FirstSeconds", COLD_SECONDS, SECONDS, *problem, flags=flags).result
        early, best, usual = mean(result["cold"]), min(result["warm"]), median(result["warm"])
        times = (brief(seconds) for seconds in (result["cold"][0], early, best, usual))
        return [label, str(result["scenarios"]), *times, f"{early / best:.2f}", f"{early / usual:.2f}"]

    problems: dict[str, list[object]] = {
        "autopilot": model_file("autopilot"),
        "cart-pole": model_file("cartpole"),
        "chain of 40 pendulums": ["chain", 40],
        "floating Atlas": ["humanoid", SHARED / "data/urdf/atlas.urdf"],
    }
    cases = [
        (f"{name}, {label}", problem, flags)
        for label, flags in {"the launcher's flags": launcher_flags(), "no flags": []}.items()
        for name, problem in problems.items()
    ]
    table(
        f"model | scenarios | first gradient | mean of the first {COLD_SECONDS} s | warm best | warm median"
        " | ratio to best | ratio to median",
        (row(*case) for case in cases),
    )
