package dev.costate.autodiff.internal.kernel;

/**
 * The name of an array that kernels read or write. A {@link KernelBuilder} says what the array holds, and {@link Bindings}
 * say which array it is. Ports compare by identity, so each is declared once, as a constant.
 */
public final class Port {
    private final String name;

    public Port(String name) {
        this.name = name;
    }

    @Override
    public String toString() {
        return name;
    }
}
