package dev.costate.ode.internal.model;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.Graph;
import dev.costate.ode.ModelException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The nearest point of a manifold, as a graph (Hairer, Lubich and Wanner, Geometric Numerical Integration, section IV.4). */
public final class ManifoldProjection {
    private static final int ITERATIONS = 3;

    private ManifoldProjection() {}

    public static Vec onto(Vec constraints, Vec states) {
        if (constraints.size() == 0 || constraints.size() > states.size()) {
            throw new ModelException("a projection of " + states.size()
                    + " states needs from 1 to that many constraints, not " + constraints.size());
        }
        List<Expr> step = gaussNewtonStep(constraints, states).toList();
        List<Expr> point = step;
        for (int iteration = 1; iteration < ITERATIONS; iteration++) {
            Map<Expr, Expr> moved = new HashMap<>();
            for (int i = 0; i < states.size(); i++) {
                moved.put(states.get(i), point.get(i));
            }
            point = List.copyOf(Graph.substitute(step, moved));
        }
        return Vec.of(point);
    }

    /** Gram-Schmidt on the constraints' gradients makes their corrections independent. */
    private static Vec gaussNewtonStep(Vec constraints, Vec states) {
        List<Vec> normals = new ArrayList<>();
        Vec correction = states.times(0);
        for (Expr constraint : constraints) {
            Vec gradient = Vec.of(Derivatives.gradient(constraint, states.toList()));
            Vec normal = gradient;
            for (Vec earlier : normals) {
                normal = normal.minus(earlier.times(normal.dot(earlier).over(earlier.dot(earlier))));
            }
            normals.add(normal);
            correction = correction.minus(
                    normal.times(constraint.plus(gradient.dot(correction)).over(normal.dot(normal))));
        }
        return states.plus(correction);
    }
}
