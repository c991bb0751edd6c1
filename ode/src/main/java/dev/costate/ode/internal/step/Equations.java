package dev.costate.ode.internal.step;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.model.StateKind;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A system of differential equations, as expressions. There is one row for each element of the rates.
 *
 * @param shared the parameters
 * @param fixed values that are constant during a run
 * @param driving values that the caller changes between steps. The rates' time derivative holds them constant.
 * @param states scalar variables for the first rows. Further rows are integrals, on which no rate depends.
 * @param kinds one for each of the rates
 * @param byproducts values that are wanted at quadrature nodes within each accepted step
 * @param descriptions what to call a row in a message
 * @param places for a message, where an operation was written, or else empty
 * @param steppedOver for a message, the switches in the rates that are not located
 */
public record Equations(
        List<Expr> shared,
        List<Expr> fixed,
        List<Expr> driving,
        Expr time,
        List<Expr> states,
        List<Expr> rates,
        List<StateKind> kinds,
        List<Expr> byproducts,
        IntFunction<String> descriptions,
        Function<Expr, String> places,
        Supplier<List<String>> steppedOver) {
    /** The number of rows. */
    public int size() {
        return Lanes.rows(rates);
    }

    Expr rate(int row) {
        int first = 0;
        for (Expr rate : rates) {
            if (row < first + rate.width()) {
                return rate.get(row - first);
            }
            first += rate.width();
        }
        throw new IndexOutOfBoundsException(row);
    }

    /** The number of rows that are continuous. */
    public int continuousRows() {
        return IntStream.range(0, rates.size())
                .filter(this::isContinuous)
                .map(rate -> rates.get(rate).width())
                .sum();
    }

    /** The rows that have a variable and are continuous. */
    public IntStream continuousStates() {
        return IntStream.range(0, states.size()).filter(this::isContinuous);
    }

    private boolean isContinuous(int rate) {
        return kinds.get(rate) == StateKind.CONTINUOUS;
    }

    /** A kernel that reads the {@link Ports} of the shared, fixed and driving values, of the time and of the state. */
    public KernelBuilder kernel(Lanes lanes) {
        return new KernelBuilder(lanes)
                .shared(Ports.SHARED, shared)
                .fixed(Ports.FIXED, fixed)
                .input(Ports.DRIVING, driving)
                .input(Ports.TIME, time)
                .input(Ports.STATE, states);
    }
}
