package dev.costate.ode.internal.step;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Lanes;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A system of differential equations, as expressions. There is one row for each element of the rates.
 *
 * @param shared the parameters
 * @param fixed values that are constant during a run
 * @param driving values that {@link Surroundings} supplies for each time. The rates' time derivative holds them constant.
 * @param states scalar variables for the first rows. Further rows are integrals, on which no rate depends.
 * @param byproducts values that are wanted at quadrature nodes within each accepted step
 * @param descriptions what to call a row in a message
 * @param places for a message, where an operation was written, or else empty
 */
public record Equations(
        List<Expr> shared,
        List<Expr> fixed,
        List<Expr> driving,
        Expr time,
        List<Expr> states,
        List<Expr> rates,
        List<Expr> byproducts,
        IntFunction<String> descriptions,
        Function<Expr, String> places) {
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

    /** The number of rows whose rate is not plainly zero. */
    int moving() {
        return Lanes.rows(rates.stream().filter(rate -> !Node.of(rate).is(0)).toList());
    }

    /** The rows that have both a variable and a rate. */
    IntStream movingStates() {
        return IntStream.range(0, states.size())
                .filter(row -> !Node.of(rates.get(row)).is(0));
    }

    /** A kernel whose first ports are shared, fixed, driving, time and states. */
    KernelBuilder kernel(Lanes lanes) {
        return new KernelBuilder(lanes)
                .shared(shared)
                .fixed(fixed)
                .input(driving)
                .input(time)
                .input(states);
    }
}
