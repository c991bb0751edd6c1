package dev.costate.physics.rigid.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The recursive algorithms of Featherstone's Rigid Body Dynamics Algorithms, chapters 5 to 7. Gravity enters as an
 * upward acceleration of the world.
 */
public final class RigidBodyDynamics {
    private final KinematicTree tree;
    private final List<RigidBody> bodies;
    private final Kinematics kinematics;
    private final SpatialVector worldAcceleration;
    private final List<SpatialVector> loads;

    /** The loads are the external forces on each body, in its own frame. */
    public RigidBodyDynamics(KinematicTree tree, Kinematics kinematics, Vec3 gravity, List<SpatialVector> loads) {
        this.tree = tree;
        this.kinematics = kinematics;
        this.loads = loads;
        bodies = tree.bodies;
        worldAcceleration = new SpatialVector(Matrices3.ZERO, gravity.times(-1));
    }

    /** The torques that give these accelerations, by the recursive Newton-Euler algorithm. */
    public Vec inverse(Vec rates) {
        List<SpatialVector> accelerations = new ArrayList<>();
        SpatialVector[] forces = new SpatialVector[bodies.size()];
        for (int i = 0; i < forces.length; i++) {
            accelerations.add(carried(i, accelerations).plus(bodies.get(i).motion(rates)));
            forces[i] = bodies.get(i).inertia.times(accelerations.get(i)).plus(bias(i));
        }
        List<Expr> torques = new ArrayList<>(Collections.nCopies(rates.size(), constant(0)));
        for (int i = forces.length - 1; i >= 0; i--) {
            project(
                    i,
                    forces[i].plus(damping(i)),
                    (index, torque) -> torques.set(index, torques.get(index).plus(torque)));
            int parent = bodies.get(i).parent;
            if (parent != KinematicTree.WORLD) {
                forces[parent] = forces[parent].plus(kinematics.toParent(i, forces[i]));
            }
        }
        return Vec.of(torques);
    }

    /** The mass matrix, by the composite-rigid-body algorithm. */
    public Mat massMatrix() {
        int size = tree.velocityNames.size();
        Expr[][] entries = new Expr[size][size];
        for (Expr[] row : entries) {
            Arrays.fill(row, constant(0));
        }
        SpatialInertia[] composites = composites();
        for (int i = composites.length - 1; i >= 0; i--) {
            RigidBody body = bodies.get(i);
            for (int direction : body.directions) {
                int column = body.coupling.velocity() + body.directions.indexOf(direction);
                SpatialVector force =
                        composites[i].times(SpatialVector.unit(direction)).times(constant(body.coupling.multiplier()));
                addColumn(entries, column, i, force);
            }
        }
        return Mat.ofRows(Arrays.stream(entries).map(Vec::of).toList());
    }

    /** Carries the force that accelerates one coordinate from its body to the root, and adds what each joint feels. */
    private void addColumn(Expr[][] entries, int column, int source, SpatialVector forceAtSource) {
        SpatialVector force = forceAtSource;
        int body = source;
        while (body != KinematicTree.WORLD) {
            // The source's own block is filled from both of its sides, so only the other entries are mirrored.
            boolean mirrored = body != source;
            project(body, force, (row, entry) -> {
                entries[row][column] = entries[row][column].plus(entry);
                if (mirrored) {
                    entries[column][row] = entries[column][row].plus(entry);
                }
            });
            force = kinematics.toParent(body, force);
            body = bodies.get(body).parent;
        }
    }

    /** The inertia that one velocity meets when the joints beyond it give way, and when they are locked. */
    record JointInertia(Expr articulated, Expr locked) {}

    /**
     * For each velocity, the mass matrix's pivot and diagonal entry. Articulated bodies give them without the matrix.
     */
    List<JointInertia> jointInertias() {
        if (!tree.followers.isEmpty()) {
            Mat mass = massMatrix();
            return jointInertias(tree.velocityNames.size(), mass::get, mass::get);
        }
        SpatialInertia[] composites = composites();
        SpatialInertia[] inertias = ownInertias();
        SpatialVector[] unusedBiases =
                Collections.nCopies(inertias.length, SpatialVector.ZERO).toArray(new SpatialVector[0]);
        List<JointInertia> jointInertias = new ArrayList<>();
        for (int i = inertias.length - 1; i >= 0; i--) {
            List<Integer> directions = bodies.get(i).directions;
            jointInertias.addAll(
                    0,
                    jointInertias(directions.size(), along(directions, inertias[i]), along(directions, composites[i])));
            articulate(i, SpatialVector.ZERO, inertias, unusedBiases);
        }
        return jointInertias;
    }

    private static List<JointInertia> jointInertias(int size, Matrices3.Entries articulated, Matrices3.Entries locked) {
        Expr[] pivots = new LdlFactors(size, articulated).pivots;
        return IntStream.range(0, size)
                .mapToObj(i -> new JointInertia(pivots[i], locked.at(i, i)))
                .toList();
    }

    private static Matrices3.Entries along(List<Integer> directions, SpatialInertia inertia) {
        return (row, column) -> inertia.get(directions.get(row), directions.get(column));
    }

    private SpatialInertia[] ownInertias() {
        return bodies.stream().map(body -> body.inertia).toArray(SpatialInertia[]::new);
    }

    /** Each body's inertia with all that hangs on it. */
    private SpatialInertia[] composites() {
        SpatialInertia[] composites = ownInertias();
        for (int i = composites.length - 1; i >= 0; i--) {
            int parent = bodies.get(i).parent;
            if (parent != KinematicTree.WORLD) {
                composites[parent] = composites[parent].plus(kinematics.toParent(i, composites[i]));
            }
        }
        return composites;
    }

    /**
     * The accelerations under these torques, by the articulated-body algorithm. A mimic joint ties branches together,
     * which that recursion cannot, so it takes the mass matrix.
     */
    public Vec forward(Vec torques) {
        if (!tree.followers.isEmpty()) {
            return new LdlFactors(torques.size(), massMatrix()::get).solve(torques.minus(inverse(torques.times(0))));
        }
        SpatialInertia[] inertias = ownInertias();
        SpatialVector[] biases =
                IntStream.range(0, inertias.length).mapToObj(this::bias).toArray(SpatialVector[]::new);
        // For each body, its joint's accelerations from the one that its parent carries it with.
        List<Function<SpatialVector, Vec>> responses = new ArrayList<>();
        for (int i = inertias.length - 1; i >= 0; i--) {
            responses.add(0, articulate(i, bodies.get(i).motion(torques).minus(damping(i)), inertias, biases));
        }
        List<SpatialVector> accelerations = new ArrayList<>();
        List<Expr> rates = new ArrayList<>();
        for (int i = 0; i < inertias.length; i++) {
            SpatialVector carried = carried(i, accelerations);
            rates.addAll(responses.get(i).apply(carried).toList());
            accelerations.add(carried.plus(bodies.get(i).motion(Vec.of(rates))));
        }
        return Vec.of(rates);
    }

    /**
     * Adds to the parent's inertia and bias force what a body's joint lets through of the body's own.
     *
     * @return the joint's accelerations, as a function of the acceleration that the body would have without them
     */
    private Function<SpatialVector, Vec> articulate(
            int i, SpatialVector drive, SpatialInertia[] inertias, SpatialVector[] biases) {
        RigidBody body = bodies.get(i);
        Vec surplus = drive.minus(biases[i]).toVec();
        if (body.isFree()) {
            Vec absolute = new LdlFactors(6, inertias[i]::get).solve(surplus);
            if (body.parent != KinematicTree.WORLD) {
                biases[body.parent] = biases[body.parent].plus(kinematics.toParent(i, drive));
            }
            return carried -> absolute.minus(carried.toVec());
        }
        int direction = body.directions.get(0);
        SpatialInertia inertia = inertias[i];
        Expr compliance = constant(1).over(inertia.get(direction, direction));
        Vec ratios = Vec.generate(
                6,
                row -> row == direction
                        ? constant(1)
                        : inertia.get(direction, row).times(compliance));
        if (body.parent != KinematicTree.WORLD) {
            SpatialInertia freed = inertia.freed(direction, ratios);
            SpatialVector bias = biases[i]
                    .plus(freed.times(kinematics.velocityProduct(i)))
                    .plus(SpatialVector.of(ratios).times(surplus.get(direction)));
            inertias[body.parent] = inertias[body.parent].plus(kinematics.toParent(i, freed));
            biases[body.parent] = biases[body.parent].plus(kinematics.toParent(i, bias));
        }
        return carried -> Vec.of(surplus.get(direction).times(compliance).minus(ratios.dot(carried.toVec())));
    }

    /** A body's acceleration if its own joint had none. */
    private SpatialVector carried(int body, List<SpatialVector> accelerations) {
        int parent = bodies.get(body).parent;
        return kinematics
                .fromParent(body, parent == KinematicTree.WORLD ? worldAcceleration : accelerations.get(parent))
                .plus(kinematics.velocityProduct(body));
    }

    /** The force that keeps a body from accelerating. */
    private SpatialVector bias(int body) {
        SpatialVector velocity = kinematics.velocity(body);
        return velocity.crossForce(bodies.get(body).inertia.times(velocity)).minus(loads.get(body));
    }

    private SpatialVector damping(int body) {
        return bodies.get(body)
                .motion(kinematics.v)
                .times(bodies.get(body).joint.damping());
    }

    /** Gives the share of a force that each of a body's coordinates feels. */
    private void project(int i, SpatialVector force, BiConsumer<Integer, Expr> share) {
        RigidBody body = bodies.get(i);
        for (int k = 0; k < body.directions.size(); k++) {
            share.accept(
                    body.coupling.velocity() + k,
                    force.toVec().get(body.directions.get(k)).times(body.coupling.multiplier()));
        }
    }
}
