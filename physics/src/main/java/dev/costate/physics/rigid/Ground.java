package dev.costate.physics.rigid;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.max;
import static dev.costate.autodiff.Functions.norm;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.physics.rigid.internal.dynamics.Matrices3;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The compliant plane z = 0. A point at a depth d feels the normal force stiffness d (1 + dissipation d'), but never a
 * pull (Hunt and Crossley, J. Appl. Mech. 42, 1975), and Coulomb friction that is smoothed over slow slips.
 *
 * @param stiffness in N/m, for each point
 * @param dissipation in s/m; for soft impacts the restitution is about 1 less two thirds of this times the speed
 * @param slip the speed in m/s below which friction fades. A body on a slope creeps at about that, and a smaller one
 *     makes the model stiffer.
 */
public record Ground(Expr stiffness, Expr dissipation, Expr friction, Expr slip) implements Robot.Surroundings {
    private static final int POINTS_ON_A_RIM = 8;

    /** A ground with a slip speed of 1 cm/s. */
    public static Ground of(double stiffness, double dissipation, double friction) {
        if (!(stiffness > 0
                && dissipation >= 0
                && friction >= 0
                && Double.isFinite(stiffness + dissipation + friction))) {
            throw new ModelException(
                    "the ground needs a positive stiffness, and a dissipation and friction that are not negative");
        }
        return new Ground(constant(stiffness), constant(dissipation), constant(friction), constant(0.01));
    }

    /** The force on a sphere, or with a radius of 0 on a point, whose centre is given in a link's frame. */
    public Force on(Motion motion, String link, Vec3 centre, double radius) {
        Vec3 point = motion.pose(link).point(centre).minus(Vec3.of(0, 0, radius));
        Vec3 velocity = motion.velocity(link, point);
        Expr depth = max(constant(0), point.z().negate());
        Expr normal =
                stiffness.times(depth).times(max(constant(0), constant(1).minus(dissipation.times(velocity.z()))));
        Expr drag = friction.times(normal)
                .over(norm(velocity.x(), velocity.y(), slip))
                .negate();
        return Force.at(link, point, new Vec3(drag.times(velocity.x()), drag.times(velocity.y()), normal));
    }

    /**
     * The forces on all collision shapes but meshes: on a sphere, a box's corners, and eight points on each rim of a
     * cylinder.
     *
     * @throws ModelException if the mechanism has no such shape
     */
    @Override
    public List<Force> forces(ModelBuilder model, Motion motion) {
        List<Force> forces = new ArrayList<>();
        for (Link link : motion.mechanism().links()) {
            for (Solid solid : link.collisions()) {
                double radius = solid.kind() == Solid.Kind.SPHERE ? solid.size().get(0) / 2 : 0;
                points(solid)
                        .forEach(point ->
                                forces.add(on(motion, link.name(), solid.pose().point(point), radius)));
            }
        }
        if (forces.isEmpty()) {
            throw new ModelException("'" + motion.mechanism().name()
                    + "' has no sphere, box or cylinder to touch the ground with; give the points with Ground.on");
        }
        return forces;
    }

    private static Stream<Vec3> points(Solid solid) {
        double x = solid.size().get(0) / 2;
        double y = solid.size().get(1) / 2;
        double z = solid.size().get(2) / 2;
        double turn = 2 * Math.PI / POINTS_ON_A_RIM;
        return switch (solid.kind()) {
            case SPHERE -> Stream.of(Matrices3.ZERO);
            case BOX -> corners(x, y, z);
            case CYLINDER ->
                IntStream.range(0, 2 * POINTS_ON_A_RIM)
                        .mapToObj(i ->
                                Vec3.of(x * Math.cos(i * turn), y * Math.sin(i * turn), i < POINTS_ON_A_RIM ? z : -z));
            case MESH -> Stream.empty();
        };
    }

    /** The corners of a box about the origin, from half its size along each axis. */
    private static Stream<Vec3> corners(double halfX, double halfY, double halfZ) {
        List<Vec3> corners = new ArrayList<>();
        for (double z : new double[] {halfZ, -halfZ}) {
            for (double y : new double[] {halfY, -halfY}) {
                corners.add(Vec3.of(halfX, y, z));
                corners.add(Vec3.of(-halfX, y, z));
            }
        }
        return corners.stream();
    }
}
