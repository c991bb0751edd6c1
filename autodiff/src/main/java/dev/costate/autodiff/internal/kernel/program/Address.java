package dev.costate.autodiff.internal.kernel.program;

/** Where a value lies: element i of lane l is at {@code offset + i * stride + l * laneStride} of its port. */
public record Address(int port, int offset, int stride, int laneStride) {
    /** The address of a value that {@linkplain Value#isStored is stored}. */
    public static Address of(Value value, Lanes lanes) {
        Value home = value.home;
        int first = home.row + value.indexInHome;
        if (home.shared) {
            return new Address(home.port, first, value.stride, 0);
        }
        return new Address(home.port, lanes.at(first, 0), lanes.count(), 1);
    }

    /** Whether all lanes read the same elements. */
    public boolean isShared() {
        return laneStride == 0;
    }

    public int at(int element, int lane) {
        return offset + element * stride + lane * laneStride;
    }
}
