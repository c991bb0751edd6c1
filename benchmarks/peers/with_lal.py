"""Times LALSuite, PESummary and precession on one core. Arguments: the shared folder, the kind of work, the seconds."""

import json
import os
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import lal
import lalsimulation
import numpy as np
import precession
from lalsimulation.tilts_at_infinity import calc_tilts_at_infty_hybrid_evolve, prec_avg_tilt_comp
from pesummary.gw.conversions.evolve import evolve_angles_forwards

from peers.timing import fastest

FREQUENCY = 50.0
SAMPLES = 10


def inspiral(m1: float, m2: float, a1: float, a2: float, tilt1: float, tilt2: float, phi: float) -> object:
    return precession.inspiral_precav(
        theta1=tilt1, theta2=tilt2, deltaphi=phi, r=[10, np.inf], q=m2 / m1, chi1=a1, chi2=a2
    )


def waveform(*_sample: float) -> object:
    masses = 70 * lal.MSUN_SI * np.array([1.7, 1]) / 2.7
    spins = (0.4, -0.3, 0.5, -0.2, 0.5, -0.3)
    return lalsimulation.SimInspiralChooseTDWaveform(
        *masses, *spins, 400e6 * lal.PC_SI, 1, 0.7, 0, 0, 0, 1 / 4096, 0, 0, lal.CreateDict(), lalsimulation.NRSur7dq2
    )


def in_kilograms(function: Callable[..., object]) -> Callable[..., object]:
    return lambda m1, m2, *spins: function(m1 * lal.MSUN_SI, m2 * lal.MSUN_SI, *spins, FREQUENCY)


def main(shared: str, kind: str, seconds: str) -> None:
    os.environ["LAL_DATA_PATH"] = f"{shared}/data/surrogates"
    table: Any = np.genfromtxt(f"{shared}/data/posteriors/GW190412.dat", names=True)
    samples = table[["mass_1", "mass_2", "a_1", "a_2", "tilt_1", "tilt_2", "phi_12"]][:SAMPLES].tolist()
    jobs: dict[str, Callable[..., object]] = {
        "infinity": in_kilograms(prec_avg_tilt_comp),
        "hybrid": in_kilograms(partial(calc_tilts_at_infty_hybrid_evolve, version="v2")),
        "isco": lambda *sample: evolve_angles_forwards(*sample, FREQUENCY, FREQUENCY, "IMRPhenomPv3HM"),
        "inspiral": inspiral,
        "waveform": waveform,
    }
    warm = fastest(lambda: [jobs[kind](*sample) for sample in samples], float(seconds))
    print(json.dumps({"warm": warm / SAMPLES}))


if __name__ == "__main__":
    main(*sys.argv[1:])
