"""Prints the references of ScipyGradientsTest: each cost, and its slopes in the parameters and then in the initial state."""

import numpy as np
from scipy.integrate import solve_ivp


def solve(rates, start, stop, state, **options):
    return solve_ivp(rates, (start, stop), state, method="DOP853", rtol=1e-13, atol=1e-14, **options)


def predators_and_prey(inputs):
    a, b, c, d, x0 = inputs

    def rates(t, state):
        x, y, _ = state
        return [a * x - b * x * y, d * x * y - c * y, (x - 1) ** 2 + np.sin(t) * y]

    x, y, integral = solve(rates, 0, 4, np.array([x0, 1, 0], complex)).y[:, -1]
    return integral + x * y


def pendulum(inputs):
    def rates(t, state):
        x, v, _ = state
        hidden = np.tanh(inputs[0:4].reshape(2, 2) @ state[:2] + inputs[4:6])
        return [v, -np.sin(x) + inputs[6:8] @ hidden + inputs[8], x**2]

    _, v, integral = solve(rates, 0, 3, np.array([inputs[9], 0, 0], complex)).y[:, -1]
    return integral + v**2


def ball(inputs):
    g, k, e, height = inputs

    def rates(t, state):
        return [state[1], -g - k * state[1], state[0] ** 2]

    def floor(t, state):
        return state[0]

    floor.terminal = True
    floor.direction = -1
    time, state = 0, [height, 0.0, 0.0]
    while True:
        flight = solve(rates, time, 2.5, state, events=floor, max_step=0.05)
        time = flight.t[-1]
        y, v, cost = flight.y[:, -1]
        if flight.status == 0:
            return cost + v
        state = [y, -e * v, cost + time]


def complex_step(cost, at, axis):
    return cost(at + 1e-30j * axis).imag / 1e-30


def five_point(cost, at, axis):
    """Event times are real, which rules out the complex step. Twice this step changes a slope by at most 5e-9."""
    step = 5e-4
    near = cost(at + step * axis) - cost(at - step * axis)
    far = cost(at + 2 * step * axis) - cost(at - 2 * step * axis)
    return (8 * near - far) / (12 * step)


for cost, slope, inputs in [
    (predators_and_prey, complex_step, [1.5, 1, 3, 1, 1]),
    (pendulum, complex_step, [0.4, -0.7, 0.9, 0.2, 0.1, -0.3, -0.6, 0.5, 0.05, 1]),
    (ball, five_point, [9.81, 0.3, 0.8, 2]),
]:
    at = np.array(inputs, float)
    numbers = [cost(at).real] + [slope(cost, at, axis) for axis in np.eye(len(at))]
    print(cost.__name__, *(f"{number:.12g}" for number in numbers))
