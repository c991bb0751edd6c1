"""Times Pinocchio's floating forward dynamics. Arguments: the shared folder, the seconds."""

import json
import sys

import numpy as np
import pinocchio

from peers.timing import fastest

CALLS = 1000


def each_call(model: pinocchio.Model, seconds: float) -> float:
    data = model.createData()
    random = np.random.default_rng(1)
    q = pinocchio.normalize(model, random.uniform(-1, 1, model.nq))
    v, torques = random.uniform(-1, 1, (2, model.nv))
    return fastest(lambda: [pinocchio.aba(model, data, q, v, torques) for _ in range(CALLS)], seconds) / CALLS


def main(shared: str, seconds: str) -> None:
    atlas = pinocchio.buildModelFromUrdf(f"{shared}/data/urdf/atlas.urdf", pinocchio.JointModelFreeFlyer())
    # A single hinge costs next to nothing beyond Python's call.
    hinge = pinocchio.Model()
    joint = hinge.addJoint(0, pinocchio.JointModelRZ(), pinocchio.SE3.Identity(), "hinge")
    hinge.appendBodyToJoint(joint, pinocchio.Inertia.Identity(), pinocchio.SE3.Identity())
    print(json.dumps({"warm": each_call(atlas, float(seconds)) - each_call(hinge, 1)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
