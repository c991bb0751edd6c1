"""Prints pendulum.json."""

import json
from math import cos, sin

from scipy.integrate import solve_ivp


def rates(t, state):
    theta, omega = state
    return [omega, 0.3 * cos(1.7 * t) - sin(theta)]


theta, omega = solve_ivp(rates, (0, 5), [1, 0], method="DOP853", rtol=1e-13, atol=1e-15).y[:, -1]
print(json.dumps({"theta": theta, "omega": omega}))
