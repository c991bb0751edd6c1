"""The part that times the cart-pole's gradient as its two hidden layers grow."""

from peers.problem import Problem
from sides import SCRATCH, SECONDS, SHARED, Timing, java, overrides, peer
from tables import contest, table

ERROR = 1e-4
# For each width, the number of scenarios. The widest have half the file's, which is still a large batch.
SCENARIOS = {64: 256, 128: 256, 256: 256, 512: 256, 1024: 128, 2048: 128}
# Our numbers of steps, from the cheapest on. The first that meets the error is timed.
STEPS = (12, 14, 16, 17, 18, 20, 22, 24, 28, 32, 40)
# Like the peer, we gain by equal steps that are differentiated as they were taken. The span lasts 2 seconds.
OURS = [f"tsit5 1e-4 step={2 / steps:.7f} adjoint=discrete" for steps in STEPS]
# The peer tries all of these.
THEIRS = ["rk4 32", "rk4 40", "rk4 48", "dopri5 3e-5", "dopri5 1e-5", "dopri5 3e-6"]
# Without these, glibc gives each freed tensor back to the system, and the next one pays for fresh pages.
KEEPING_MEMORY = {"MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": str(2**40)}


def variant(width: int) -> str:
    """The cart-pole's file at this width. Of its four factors, the last is thinned out to give the scenarios."""
    text = Problem(SHARED, "cartpole").model_file.read_text()
    last_factor = "omega0 = {{ from = -0.5, to = 0.5, count = {} }}"
    for old, new in [
        ("hidden = [64, 64]", f"hidden = [{width}, {width}]"),
        (last_factor.format(4), last_factor.format(SCENARIOS[width] // 4**3)),
    ]:
        if old not in text:
            raise ValueError(f"the cart-pole's file no longer has {old!r}")
        text = text.replace(old, new)
    return text


def row(width: int) -> list[str]:
    model, weights, reference = (SCRATCH / name for name in ("wide.toml", "weights.bin", "gradient.bin"))
    model.write_text(variant(width))
    task = (model, weights, reference, ERROR, SECONDS)
    theirs = peer("PyTorch", *task, *THEIRS, environment=KEEPING_MEMORY).result
    own = java("dev.costate.benchmarks.WideGradient", *task, *(";".join(overrides(s)) for s in OURS)).result
    sides = {
        "Costate": [Timing(OURS[own["setting"]], own["error"], own["warm"])],
        "PyTorch": [Timing(theirs["setting"], theirs["error"], theirs["warm"])],
    }
    return contest(f"{width:,}, {SCENARIOS[width]} scenarios", ERROR, sides)


def widths() -> None:
    table("width | error | Costate | PyTorch | ratio", (row(width) for width in SCENARIOS))
