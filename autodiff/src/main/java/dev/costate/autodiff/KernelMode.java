package dev.costate.autodiff;

/** Which generated code runs an ensemble. Every mode gives the same bits. */
public enum KernelMode {
    /** Starts on scalar code and, in a long job, moves to SIMD code once that is measured faster. The default. */
    AUTO,
    /** Never uses SIMD code. Choose it to measure what SIMD gains. */
    SCALAR,
    /** Uses SIMD code from the start, which is very slow until the JVM has compiled it. Choose it in tests. */
    VECTOR
}
