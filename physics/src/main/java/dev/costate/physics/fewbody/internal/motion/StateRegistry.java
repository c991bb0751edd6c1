package dev.costate.physics.fewbody.internal.motion;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Expressions;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelBuilder;
import dev.costate.physics.fewbody.Rotation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Declares a system's states, and remembers where each starts and how large it typically is. */
public final class StateRegistry {
    public final ModelBuilder model;
    public final double epoch;
    /** The typical size of each scalar state, by its name. */
    public final Map<String, Expr> scales = new LinkedHashMap<>();
    /** The states that are not positions. */
    final List<Expr> velocities = new ArrayList<>();

    private final Map<Expr, Expr> initials = new HashMap<>();

    StateRegistry(ModelBuilder model, double epoch) {
        this.model = model;
        this.epoch = epoch;
        initials.put(model.time(), constant(epoch));
    }

    /** Declares a position. The initial value may hold the time, which stands for the epoch. */
    Vec3 position(String name, Vec3 initial, Expr scale) {
        Vec3 start = Vec3.of(atStart(initial.toVec()));
        Vec3 state = model.state(name, start);
        remember(state.toVec(), start.toVec(), scale);
        return state;
    }

    /** Declares a vector that is no position. */
    Vec3 vector(String name, Vec3 initial, Expr scale) {
        Vec3 state = position(name, initial, scale);
        velocities.addAll(state.toVec().toList());
        return state;
    }

    Expr angle(String name, Expr initial) {
        Vec start = atStart(Vec.of(initial));
        Expr state = model.state(name, start.get(0));
        remember(Vec.of(state), start, constant(1));
        return state;
    }

    Rotation orientation(String name, Rotation initial) {
        Rotation state = model.state(name, initial);
        Vec parts = Vec.of(state.w(), state.x(), state.y(), state.z());
        remember(parts, Vec.of(initial.w(), initial.x(), initial.y(), initial.z()), constant(1));
        velocities.addAll(parts.toList());
        return state;
    }

    /** The values with each state's initial value in its place, and the epoch in place of the time. */
    public Vec atStart(Vec values) {
        return Vec.of(Expressions.substitute(values.toList(), initials));
    }

    public Expr atStart(Expr value) {
        return atStart(Vec.of(value)).get(0);
    }

    private void remember(Vec state, Vec initial, Expr scale) {
        IntStream.range(0, state.size()).forEach(i -> initials.put(state.get(i), initial.get(i)));
        state.forEach(element -> scales.put(element.toString(), scale));
    }
}
