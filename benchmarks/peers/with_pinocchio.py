"""Times Pinocchio's floating forward dynamics in its faster frame. Arguments: the shared folder, the seconds."""

import json
import sys

import numpy as np
import pinocchio

from peers.timing import fastest

CALLS = 1000


def each_call(model: pinocchio.Model, convention: pinocchio.Convention, seconds: float) -> float:
    data = model.createData()
    random = np.random.default_rng(1)
    q = pinocchio.normalize(model, random.uniform(-1, 1, model.nq))
    v, torques = random.uniform(-1, 1, (2, model.nv))
    aba = pinocchio.aba
    return fastest(lambda: [aba(model, data, q, v, torques, convention) for _ in range(CALLS)], seconds) / CALLS


def main(shared: str, seconds: str) -> None:
    atlas = pinocchio.buildModelFromUrdf(f"{shared}/data/urdf/atlas.urdf", pinocchio.JointModelFreeFlyer())
    # A single hinge costs next to nothing beyond Python's call.
    hinge = pinocchio.Model()
    joint = hinge.addJoint(0, pinocchio.JointModelRZ(), pinocchio.SE3.Identity(), "hinge")
    hinge.appendBodyToJoint(joint, pinocchio.Inertia.Identity(), pinocchio.SE3.Identity())
    net = {
        convention.name: each_call(atlas, convention, float(seconds) / 2) - each_call(hinge, convention, 0.3)
        for convention in (pinocchio.Convention.LOCAL, pinocchio.Convention.WORLD)
    }
    print(json.dumps({"warm": min(net.values()), "conventions": net}))


if __name__ == "__main__":
    main(*sys.argv[1:])
