package dev.costate.autodiff.internal.kernel;

/** Where an array value lies: element i of lane l is at {@code offset + i * stride + l * laneStride} of its port. */
record Address(int port, int offset, int stride, int laneStride) {
    static Address of(Value value, Lanes lanes) {
        boolean shared = value.home.shared;
        return new Address(value.home.port, value.offset(lanes), shared ? 1 : lanes.count(), shared ? 0 : 1);
    }

    boolean isShared() {
        return laneStride == 0;
    }

    int at(int element, int lane) {
        return offset + element * stride + lane * laneStride;
    }
}
