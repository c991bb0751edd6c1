package dev.costate.physics.rigid.internal;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.lower.Simplification;
import dev.costate.ode.ModelException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** Refuses a mechanism whose accelerations are undefined, because some joint can move without moving any mass. */
public final class MassCheck {
    /** A pivot this small beside the largest moment near it is rounding. */
    private static final double NEGLIGIBLE = 1e-14;

    private MassCheck() {}

    /** It looks at one irregular posture. What depends on a parameter cannot be judged, and passes. */
    public static void require(Tree tree) {
        int size = tree.velocityNames.size();
        if (size == 0) {
            return;
        }
        var posture = new Kinematics(
                tree,
                Vec.generate(tree.positionNames.size(), i -> constant(0.4 + 0.3 * Math.sin(1 + 2.3 * i))),
                Vec.constants(new double[size]));
        List<Dynamics.Resistance> resistances = new Dynamics(
                        tree, posture, Algebra.ZERO, Collections.nCopies(tree.bodies.size(), Spatial.ZERO))
                .resistances();
        List<Expr> judged = new ArrayList<>();
        resistances.forEach(resistance -> judged.add(resistance.yielding()));
        IntStream.range(0, size)
                .forEach(i -> judged.add(resistances.get(i).locked().plus(ownMoments(tree, i))));
        List<Node> values = Simplification.apply(Node.all(judged));
        for (int i = size - 1; i >= 0; i--) {
            Node pivot = values.get(i);
            if (pivot.op() == Op.CONSTANT
                    && !(pivot.value() > NEGLIGIBLE * values.get(size + i).value())) {
                String joint = bodyOf(tree, i).joint.name();
                String coordinate = tree.velocityNames.get(i);
                throw new ModelException(
                        "joint '" + joint + "' can move without moving any mass"
                                + (coordinate.equals(joint) ? "" : " (in " + coordinate + ")")
                                + ", so its acceleration is undefined; give a link beyond it a mass and an inertia, or make the joint fixed");
            }
        }
    }

    private static Tree.Body bodyOf(Tree tree, int velocity) {
        return tree.bodies.stream()
                .filter(body -> body.joint.mimic().isEmpty() && body.coupling.velocity() <= velocity)
                .reduce((first, later) -> later)
                .orElseThrow();
    }

    private static Expr ownMoments(Tree tree, int velocity) {
        Tree.Body body = bodyOf(tree, velocity);
        return body.turns() ? body.inertia.get(3, 3).plus(body.inertia.get(4, 4)) : constant(0);
    }
}
