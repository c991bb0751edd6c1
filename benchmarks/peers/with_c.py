"""The autopilot's rates and their vector-Jacobian product as vectorised C, and a wide layer on OpenBLAS.

Usage: python -m peers.with_c SHARED SECONDS
"""

import ctypes
import json
import subprocess
import sys
from pathlib import Path

import casadi
import numpy as np
from threadpoolctl import threadpool_limits

from peers.problem import Array, Problem
from peers.timing import fastest
from peers.with_casadi import equations

# Few lanes keep the weights' gradients in the first-level cache, and more of them hide latency.
LANES = (8, 16, 96)
CALLS = 200
CACHE_LINE = 64
TEMPLATES = {
    casadi.OP_ADD: "{} + {}",
    casadi.OP_SUB: "{} - {}",
    casadi.OP_MUL: "{} * {}",
    casadi.OP_DIV: "{} / {}",
    casadi.OP_NEG: "-{}",
    casadi.OP_INV: "1 / {}",
    casadi.OP_TWICE: "2 * {}",
    casadi.OP_SQ: "{0} * {0}",
    casadi.OP_SQRT: "sqrt({})",
    casadi.OP_EXP: "exp({})",
    casadi.OP_SIN: "sin({})",
    # As a sine, because GCC would join the two into a sincos that it cannot vectorise.
    casadi.OP_COS: "sin({} + M_PI_2)",
    casadi.OP_TANH: "tanh({})",
    casadi.OP_FABS: "fabs({})",
    casadi.OP_SIGN: "copysign(1, {})",
}


def aligned(values: Array) -> Array:
    """A copy that starts on a cache line, as our rows do. NumPy promises only 16 bytes."""
    room = np.empty(values.size + CACHE_LINE // values.itemsize)
    start = -room.ctypes.data % CACHE_LINE // values.itemsize
    copy = room[start : start + values.size].reshape(values.shape)
    copy[:] = values
    return copy


def statements(function: casadi.Function, lanes: int) -> list[str]:
    """Input 0 is shared, and the others have a row of lanes for each element. Results add to their rows."""
    lines = []
    for k in range(function.n_instructions()):
        op, inputs, outputs = function.instruction_id(k), function.instruction_input(k), function.instruction_output(k)
        if op == casadi.OP_OUTPUT:
            lines.append(f"out[{outputs[1] * lanes} + i] += w{inputs[0]};")
        elif op == casadi.OP_INPUT:
            source = f"in[{inputs[1] * lanes} + i]" if inputs[0] else f"p[{inputs[1]}]"
            lines.append(f"w{outputs[0]} = {source};")
        elif op == casadi.OP_CONST:
            lines.append(f"w{outputs[0]} = {function.instruction_constant(k)!r};")
        else:
            lines.append(f"w{outputs[0]} = {TEMPLATES[op].format(*(f'w{index}' for index in inputs))};")
    return lines


def kernel_seconds(problem: Problem, lanes: int, seconds: float) -> float:
    system = equations(problem, casadi.SX)
    weights, scenario = casadi.vertsplit(system["p"], [0, len(problem.parameters), system["p"].numel()])
    costates = casadi.SX.sym("costates", system["x"].numel())
    hamiltonian = casadi.dot(costates, system["ode"]) + system["quad"]
    slopes = casadi.gradient(hamiltonian, casadi.vertcat(system["x"], weights))
    varying = casadi.vertcat(system["x"], costates, scenario)
    results = casadi.cse(casadi.densify(casadi.vertcat(system["ode"], system["quad"], slopes)))
    function = casadi.Function("kernel", [weights, varying], [results])
    source = [
        "#include <math.h>",
        "void kernel(const double *restrict p, const double *restrict in, double *restrict out) {",
        f'for (int call = 0; call < {CALLS}; call++) {{ asm volatile("" ::: "memory");',
        "#pragma omp simd",
        f"for (int i = 0; i < {lanes}; i++) {{",
        "double " + ", ".join(f"w{index}" for index in range(function.sz_w())) + ";",
        *statements(function, lanes),
        "}}}",
    ]
    Path("kernel.c").write_text("\n".join(source))
    flags = "-O3 -march=native -mprefer-vector-width=512 -ffast-math -fopenmp-simd -shared -fPIC"
    library = f"./kernel{lanes}.so"
    subprocess.run(["gcc", *flags.split(), "kernel.c", "-o", library, "-lmvec", "-lm"], check=True)
    kernel = ctypes.CDLL(library).kernel
    inputs = np.random.default_rng(0).uniform(0.1, 1, varying.numel() * lanes)
    arrays = [aligned(array) for array in (problem.parameters, inputs, np.zeros(results.numel() * lanes))]
    pointers = [ctypes.c_void_p(array.ctypes.data) for array in arrays]
    return fastest(lambda: kernel(*pointers), seconds) / (CALLS * lanes)


def product_seconds(scenarios: int, seconds: float) -> float:
    """For one scenario of a 64 by 64 layer, on one core."""
    weights, inputs, outputs = (aligned(np.ones((64, columns))) for columns in (64, scenarios, scenarios))
    with threadpool_limits(1):
        return fastest(lambda: [np.dot(weights, inputs, outputs) for _ in range(CALLS)], seconds) / (CALLS * scenarios)


def main(shared: str, seconds: str) -> None:
    problem = Problem(Path(shared), "autopilot")
    result = {
        "autopilot": min(kernel_seconds(problem, lanes, float(seconds) / len(LANES)) for lanes in LANES),
        "dense": min(product_seconds(scenarios, float(seconds) / 2) for scenarios in (16, 128)),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
