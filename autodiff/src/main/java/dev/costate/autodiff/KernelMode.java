package dev.costate.autodiff;

/** Which generated code runs an ensemble. Every mode gives the same bits. */
public enum KernelMode {
    /** Uses SIMD machine code from the start where Costate can write it. Elsewhere it moves to the JVM's SIMD code once that is measured faster. The default. */
    AUTO,
    /** Never uses SIMD code. Choose it to measure what SIMD gains. */
    SCALAR,
    /** Uses SIMD code from the start, even the JVM's, which is very slow until it has been compiled. Choose it in tests. */
    VECTOR
}
