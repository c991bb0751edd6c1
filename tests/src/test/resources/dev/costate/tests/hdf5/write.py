"""Writes the files in this folder, for Hdf5SamplesTest. They come from h5py 3.16 on HDF5 2.0."""

import h5py
import numpy as np

NAMES = ["mass_1", "mass_2", "a_1", "a_2", "tilt_1", "tilt_2", "phi_12"]
BINARY = (36, 12, 0.7, 0.3, 0.5, 2.0, 1.0)
OTHERS = [("snr", "c16"), ("kept", "?"), ("name", "S8"), ("pair", "f8", (2,))]
TABLE = np.array(
    [
        (*BINARY, 3.5 + 0.2j, True, "Zoë".encode(), (1, 2)),
        (*BINARY, -0.5 - 0.25j, False, b"b", (-3, 4)),
    ],
    [(name, "f8") for name in NAMES] + OTHERS,
)
PATH = "C01:Mixed/posterior_samples"

with h5py.File("v114.h5", "w", libver="v114") as file:
    file[PATH] = TABLE

with h5py.File("latest.h5", "w", libver="latest") as file:
    samples = file.create_dataset(PATH, data=TABLE, chunks=(1,), compression="gzip")
    samples.attrs["checked"] = True

with h5py.File("user-block.h5", "w", libver="latest", userblock_size=512) as file:
    file[PATH] = TABLE

with h5py.File("soft-link.h5", "w") as file:
    file["store"] = TABLE
    file[PATH] = h5py.SoftLink("/store")

with h5py.File("external-link.h5", "w", libver="latest") as file:
    file[PATH] = h5py.ExternalLink("latest.h5", PATH)

with h5py.File("bilby.h5", "w", libver="latest") as file:
    for name in TABLE.dtype.names:
        file["posterior/" + name] = TABLE[name]

with h5py.File("lalinference.h5", "w") as file:
    columns = [(name, "f8") for name in ["m1", "m2", "a_spin1", "a_spin2", "tilt_spin1", "tilt_spin2", "phi12"]]
    samples = file.create_dataset("lalinference/lalinference_nest/posterior_samples", data=np.array([BINARY], columns))
    samples.attrs.update(f_ref=100.0, flow=20.0, LAL_APPROXIMANT=52)

with h5py.File("dangling.h5", "w", libver="latest") as file:
    file[PATH] = h5py.SoftLink("/gone")

with h5py.File("scale-offset.h5", "w", libver="latest") as file:
    file.create_dataset("posterior/mass_1", data=[36.0, 37.0], scaleoffset=2)

with h5py.File("committed.h5", "w", libver="latest") as file:
    file["type"] = TABLE.dtype
    file.create_dataset(PATH, data=TABLE, dtype=file["type"])
