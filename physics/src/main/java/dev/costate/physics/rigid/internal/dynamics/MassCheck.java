package dev.costate.physics.rigid.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Expressions;
import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;

/** Refuses a mechanism whose accelerations are undefined, because some joint can move without moving any mass. */
public final class MassCheck {
    /** A pivot this small beside the largest moment near it is rounding. */
    private static final double NEGLIGIBLE = 1e-14;

    private MassCheck() {}

    /** It looks at one irregular posture. What depends on a parameter cannot be checked, and passes. */
    public static void require(KinematicTree tree) {
        int size = tree.velocityNames.size();
        if (size == 0) {
            return;
        }
        var posture = new Kinematics(
                tree,
                Vec.generate(tree.positionNames.size(), i -> constant(0.4 + 0.3 * Math.sin(1 + 2.3 * i))),
                Vec.constants(new double[size]));
        List<RigidBodyDynamics.JointInertia> jointInertias = new RigidBodyDynamics(
                        tree, posture, Matrices3.ZERO, Collections.nCopies(tree.bodies.size(), SpatialVector.ZERO))
                .jointInertias();
        // The first half holds each velocity's pivot, and the second half the moment that it is compared with.
        List<Expr> pivotsAndScales = new ArrayList<>();
        jointInertias.forEach(inertia -> pivotsAndScales.add(inertia.articulated()));
        for (int i = 0; i < size; i++) {
            pivotsAndScales.add(jointInertias.get(i).locked().plus(ownMoments(tree, i)));
        }
        List<Expr> values = Expressions.simplify(pivotsAndScales);
        for (int i = size - 1; i >= 0; i--) {
            OptionalDouble pivot = Expressions.literalValue(values.get(i));
            double scale = Expressions.literalValue(values.get(size + i)).orElse(0);
            if (pivot.isPresent() && !(pivot.getAsDouble() > NEGLIGIBLE * scale)) {
                String joint = bodyOf(tree, i).joint.name();
                String coordinate = tree.velocityNames.get(i);
                throw new ModelException(
                        "joint '" + joint + "' can move without moving any mass"
                                + (coordinate.equals(joint) ? "" : " (in " + coordinate + ")")
                                + ", so its acceleration is undefined; give a link beyond it a mass and an inertia, or make the joint fixed");
            }
        }
    }

    private static RigidBody bodyOf(KinematicTree tree, int velocity) {
        return tree.bodies.stream()
                .filter(body -> body.joint.mimic().isEmpty() && body.coupling.velocity() <= velocity)
                .reduce((first, later) -> later)
                .orElseThrow();
    }

    /** The moments of a turning body across its axis, whose rounding can leak into the moment about it. */
    private static Expr ownMoments(KinematicTree tree, int velocity) {
        RigidBody body = bodyOf(tree, velocity);
        return body.turns() ? body.inertia.get(3, 3).plus(body.inertia.get(4, 4)) : constant(0);
    }
}
