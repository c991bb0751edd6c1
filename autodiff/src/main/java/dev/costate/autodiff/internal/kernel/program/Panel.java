package dev.costate.autodiff.internal.kernel.program;

/**
 * The part of an array that holds the factors of one layer's gradient. Each outer product counts as a stage.
 *
 * @param stageStep how many elements lie between the same factor of neighbouring stages
 */
public record Panel(int port, int stages, int stageStep) {
    /** How many elements lie between a factor of the first stage and the same factor of the last. */
    int span() {
        return (stages - 1) * stageStep;
    }
}
