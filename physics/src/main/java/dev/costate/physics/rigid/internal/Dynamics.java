package dev.costate.physics.rigid.internal;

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
import java.util.stream.Stream;

/** The recursive algorithms of Featherstone's Rigid Body Dynamics Algorithms, chapters 5 to 7. Gravity enters as an upward acceleration of the world. */
public final class Dynamics {
    private final Tree tree;
    private final List<Tree.Body> bodies;
    private final Kinematics kinematics;
    private final Spatial lift;
    private final List<Spatial> loads;

    /** The loads are the external forces on each body, in its own frame. */
    public Dynamics(Tree tree, Kinematics kinematics, Vec3 gravity, List<Spatial> loads) {
        this.tree = tree;
        this.kinematics = kinematics;
        this.loads = loads;
        bodies = tree.bodies;
        lift = new Spatial(Algebra.ZERO, gravity.times(-1));
    }

    /** By Newton and Euler. */
    public Vec inverse(Vec rates) {
        List<Spatial> accelerations = new ArrayList<>();
        Spatial[] forces = new Spatial[bodies.size()];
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
            if (parent != Tree.WORLD) {
                forces[parent] = forces[parent].plus(kinematics.toParent(i, forces[i]));
            }
        }
        return Vec.of(torques);
    }

    /** From composite rigid bodies. */
    public Mat massMatrix() {
        int size = tree.velocityNames.size();
        Expr[][] entries = Stream.generate(
                        () -> Collections.nCopies(size, constant(0)).toArray(new Expr[0]))
                .limit(size)
                .toArray(Expr[][]::new);
        SpatialInertia[] composites = composites();
        for (int i = composites.length - 1; i >= 0; i--) {
            Tree.Body body = bodies.get(i);
            for (int direction : body.directions) {
                int column = body.coupling.velocity() + body.directions.indexOf(direction);
                Spatial force =
                        composites[i].times(Spatial.unit(direction)).times(constant(body.coupling.multiplier()));
                for (int j = i; j != Tree.WORLD; force = kinematics.toParent(j, force), j = bodies.get(j).parent) {
                    boolean own = j == i;
                    project(j, force, (row, entry) -> {
                        entries[row][column] = entries[row][column].plus(entry);
                        entries[column][row] = own ? entries[column][row] : entries[column][row].plus(entry);
                    });
                }
            }
        }
        return Mat.ofRows(Arrays.stream(entries).map(Vec::of).toList());
    }

    /** The inertia that one velocity meets when the joints beyond it give way, and when they are locked. */
    record Resistance(Expr yielding, Expr locked) {}

    /** For each velocity, the mass matrix's pivot and diagonal entry. Articulated bodies give them without the matrix. */
    List<Resistance> resistances() {
        if (!tree.followers.isEmpty()) {
            Mat mass = massMatrix();
            return resistances(tree.velocityNames.size(), mass::get, mass::get);
        }
        SpatialInertia[] composites = composites();
        SpatialInertia[] inertias = ownInertias();
        Spatial[] unusedBiases =
                Collections.nCopies(inertias.length, Spatial.ZERO).toArray(new Spatial[0]);
        List<Resistance> resistances = new ArrayList<>();
        for (int i = inertias.length - 1; i >= 0; i--) {
            List<Integer> directions = bodies.get(i).directions;
            resistances.addAll(
                    0,
                    resistances(directions.size(), along(directions, inertias[i]), along(directions, composites[i])));
            articulate(i, Spatial.ZERO, inertias, unusedBiases);
        }
        return resistances;
    }

    private static List<Resistance> resistances(int size, Algebra.Entries yielding, Algebra.Entries locked) {
        Expr[] pivots = new Cholesky(size, yielding).pivots;
        return IntStream.range(0, size)
                .mapToObj(i -> new Resistance(pivots[i], locked.at(i, i)))
                .toList();
    }

    private static Algebra.Entries along(List<Integer> directions, SpatialInertia inertia) {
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
            if (parent != Tree.WORLD) {
                composites[parent] = composites[parent].plus(kinematics.toParent(i, composites[i]));
            }
        }
        return composites;
    }

    /** By articulated bodies. A mimic joint ties branches together, which that recursion cannot, so it takes the mass matrix. */
    public Vec forward(Vec torques) {
        if (!tree.followers.isEmpty()) {
            return new Cholesky(torques.size(), massMatrix()::get).solve(torques.minus(inverse(torques.times(0))));
        }
        SpatialInertia[] inertias = ownInertias();
        Spatial[] biases =
                IntStream.range(0, inertias.length).mapToObj(this::bias).toArray(Spatial[]::new);
        // For each body, its joint's accelerations from the one that its parent carries it with.
        List<Function<Spatial, Vec>> responses = new ArrayList<>();
        for (int i = inertias.length - 1; i >= 0; i--) {
            responses.add(0, articulate(i, bodies.get(i).motion(torques).minus(damping(i)), inertias, biases));
        }
        List<Spatial> accelerations = new ArrayList<>();
        List<Expr> rates = new ArrayList<>();
        for (int i = 0; i < inertias.length; i++) {
            Spatial carried = carried(i, accelerations);
            rates.addAll(responses.get(i).apply(carried).toList());
            accelerations.add(carried.plus(bodies.get(i).motion(Vec.of(rates))));
        }
        return Vec.of(rates);
    }

    /** Adds to its parent's what a body's joint lets through of its inertia and bias. */
    private Function<Spatial, Vec> articulate(int i, Spatial drive, SpatialInertia[] inertias, Spatial[] biases) {
        Tree.Body body = bodies.get(i);
        Vec surplus = drive.minus(biases[i]).toVec();
        if (body.isFree()) {
            Vec absolute = new Cholesky(6, inertias[i]::get).solve(surplus);
            if (body.parent != Tree.WORLD) {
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
        if (body.parent != Tree.WORLD) {
            SpatialInertia freed = inertia.freed(direction, ratios);
            Spatial bias = biases[i]
                    .plus(freed.times(kinematics.drift(i)))
                    .plus(Spatial.of(ratios).times(surplus.get(direction)));
            inertias[body.parent] = inertias[body.parent].plus(kinematics.toParent(i, freed));
            biases[body.parent] = biases[body.parent].plus(kinematics.toParent(i, bias));
        }
        return carried -> Vec.of(surplus.get(direction).times(compliance).minus(ratios.dot(carried.toVec())));
    }

    /** A body's acceleration if its own joint had none. */
    private Spatial carried(int body, List<Spatial> accelerations) {
        int parent = bodies.get(body).parent;
        return kinematics
                .fromParent(body, parent == Tree.WORLD ? lift : accelerations.get(parent))
                .plus(kinematics.drift(body));
    }

    /** The force that keeps a body from accelerating. */
    private Spatial bias(int body) {
        Spatial velocity = kinematics.velocity(body);
        return velocity.crossForce(bodies.get(body).inertia.times(velocity)).minus(loads.get(body));
    }

    private Spatial damping(int body) {
        return bodies.get(body)
                .motion(kinematics.v)
                .times(bodies.get(body).joint.damping());
    }

    /** Gives the share of a force that each of a body's coordinates feels. */
    private void project(int i, Spatial force, BiConsumer<Integer, Expr> share) {
        Tree.Body body = bodies.get(i);
        for (int k = 0; k < body.directions.size(); k++) {
            share.accept(
                    body.coupling.velocity() + k,
                    force.toVec().get(body.directions.get(k)).times(body.coupling.multiplier()));
        }
    }
}
