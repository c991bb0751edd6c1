package dev.costate.training;

import static dev.costate.autodiff.Functions.clamp;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.floor;
import static dev.costate.autodiff.Functions.noEvent;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An open-loop input whose values at evenly spaced times are the parameters {@code name[0]}, {@code name[1]} and so on.
 * It begins at the frozen parameter {@code name.start}, which is 0 until a {@link Planner} moves it, and keeps its end values.
 */
public final class Profile {
    private final String name;
    private final boolean linear;
    private final double spacing;
    private final int count;
    private final Expr value;

    private Profile(ModelBuilder model, Parameter template, boolean linear, int intervals, double duration) {
        if (intervals < 1 || !(duration > 0 && Double.isFinite(duration))) {
            throw new ModelException("a profile needs at least 1 interval and a positive duration, not " + intervals
                    + " and " + duration);
        }
        this.linear = linear;
        spacing = duration / intervals;
        count = linear ? intervals + 1 : intervals;
        Expr start = model.parameter(Parameter.of(template.name() + ".start", 0).freeze());
        // The variable's name includes any scope that the builder is in.
        name = start.toString().substring(0, start.toString().length() - ".start".length());
        List<Expr> knots = IntStream.range(0, count)
                .mapToObj(i -> model.parameter(new Parameter(
                        template.name() + "[" + i + "]", template.value(), template.lower(), template.upper(), false)))
                .toList();
        Expr place = model.time().minus(start).over(spacing);
        // The margin keeps the start and the stop of a plan clear of a switch that rounding could put on either side.
        Expr cell = floor(clamp(place, 0.5, intervals - 0.5));
        Expr sum = constant(0);
        for (int i = 0; i < intervals; i++) {
            Expr piece = knots.get(i);
            if (linear) {
                Expr fraction = noEvent(clamp(place.minus(i), 0, 1));
                piece = piece.plus(knots.get(i + 1).minus(piece).times(fraction));
            }
            sum = where(cell.equalTo(i), piece, sum);
        }
        value = model.log(template.name(), sum);
    }

    /** Constant in each interval. The template gives the name, the first guess and the bounds. It is logged under that name. */
    public static Profile held(ModelBuilder model, Parameter template, int intervals, double duration) {
        return new Profile(model, template, false, intervals, duration);
    }

    /** Linear in each interval. The template gives the name, the first guess and the bounds. It is logged under that name. */
    public static Profile linear(ModelBuilder model, Parameter template, int intervals, double duration) {
        return new Profile(model, template, true, intervals, duration);
    }

    /** The input, for use in the model. */
    public Expr value() {
        return value;
    }

    /** The input that these parameters give at a time. */
    public double at(Parameters parameters, double time) {
        double place = Math.max(0, Math.min(count - 1, (time - parameters.get(name + ".start")) / spacing));
        int cell = (int) (place + 1e-9);
        double left = parameters.get(knot(cell));
        return linear && place > cell ? left + (parameters.get(knot(cell + 1)) - left) * (place - cell) : left;
    }

    List<String> knots() {
        return IntStream.range(0, count).mapToObj(this::knot).toList();
    }

    /** The nearest thing to the same input, for a profile that begins at another time. */
    Parameters movedTo(Parameters parameters, double start) {
        Parameters moved = beginningAt(parameters, start);
        for (int i = 0; i < count; i++) {
            moved = moved.with(knot(i), at(parameters, start + spacing * (linear ? i : i + 0.5)));
        }
        return moved;
    }

    Parameters beginningAt(Parameters parameters, double start) {
        return parameters.with(name + ".start", start);
    }

    private String knot(int index) {
        return name + "[" + index + "]";
    }
}
