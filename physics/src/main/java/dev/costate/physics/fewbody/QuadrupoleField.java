package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.internal.force.Quadrupoles;
import dev.costate.physics.internal.Calculus;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * The tidal field that each of two binaries raises at the other, in linearised gravity: Teukolsky, Physical Review D 26
 * (1982) 745.
 */
public final class QuadrupoleField implements Force {
    /** What the field includes, and how the source is traced back. */
    public enum Option {
        /** The wave, which falls off as 1/r. */
        RADIATION,
        /** The terms from 1/r^2 to 1/r^4, which hold the quadrupole's first three derivatives. */
        NEAR_FIELD,
        /** The static term. Newtonian gravity between all four bodies has it already. */
        STATIC,
        /** The source as it was a light-travel time ago. */
        RETARDED,
        /** The source follows its ellipse, and not a circle. */
        ECCENTRIC,
        /** The retarded source is moved back along its velocity. */
        LINEAR
    }

    /**
     * For the radial, mixed and transverse parts of the field, the weights of the quadrupole's derivatives from the
     * zeroth to the fourth.
     */
    private static final double[][] WEIGHTS = {{-18, -18, -6, 0, 0}, {12, 12, 6, 2, 0}, {-3, -3, -3, -2, -1}};

    private final Set<Option> options;

    private QuadrupoleField(Set<Option> options) {
        this.options = options;
    }

    public static QuadrupoleField of(Option... options) {
        return new QuadrupoleField(Set.copyOf(List.of(options)));
    }

    /**
     * The pull between each binary's quadrupole and the other's mass. Choose it with gravity that is coupled
     * {@link Coupling#HIERARCHICAL}.
     */
    public static Force onMonopoles() {
        return now -> {
            List<Pair> orbits = orbits(now);
            for (Pair binary : orbits.subList(0, 2)) {
                Pair outer = orbits.get(2);
                Function<Vec, Expr> potential = point -> Quadrupoles.monopolePotential(
                                Calculus.triple(point, 0), vector -> times(moment(Calculus.triple(point, 3)), vector))
                        .times(now.units().gravitation());
                Vec here = outer.separation().toVec().concat(binary.separation().toVec());
                Vec slopes = Calculus.gradient(here, potential);
                Expr otherMass = outer.mass().minus(binary.mass());
                outer.accelerate(Calculus.triple(slopes, 0)
                        .times(outer.mass()
                                .times(binary.reducedMass())
                                .over(binary.mass())
                                .negate()));
                binary.accelerate(Calculus.triple(slopes, 3).times(otherMass.negate()));
                now.addEnergy(potential.apply(here).times(binary.reducedMass()).times(otherMass));
            }
        };
    }

    @Override
    public void apply(Bodies now) {
        List<Pair> orbits = orbits(now);
        act(orbits.get(0), orbits.get(1), orbits.get(2));
        act(orbits.get(1), orbits.get(0), orbits.get(2).swapped());
    }

    private void act(Pair source, Pair target, Pair outer) {
        double c = outer.units().lightSpeed();
        Expr delay = options.contains(Option.RETARDED) ? outer.distance().over(c) : constant(0);
        Vec3 path = outer.separation();
        if (options.contains(Option.LINEAR)) {
            path = path.minus(outer.first().velocity().times(delay.negate()));
        }
        List<Vec> moments = moments(source.elements(), delay);
        Vec3 field = Calculus.ZERO;
        for (int order = 0; order < moments.size(); order++) {
            if (options.contains(optionFor(order))) {
                field = field.plus(term(order, moments.get(order), path, target.separation())
                        .times(Math.pow(c, -order)));
            }
        }
        if (options.containsAll(Set.of(Option.NEAR_FIELD, Option.RETARDED)) && !options.contains(Option.STATIC)) {
            // The delay of the static term cancels most of the near field, and gravity between the bodies has no delay.
            field = field.plus(term(0, moments.get(0).minus(moment(source.separation())), path, target.separation()));
        }
        target.accelerate(field.times(source.reducedMass().times(-outer.units().gravitation())));
    }

    /** The option that includes the term with this derivative of the quadrupole. */
    private static Option optionFor(int derivative) {
        return switch (derivative) {
            case 0 -> Option.STATIC;
            case 4 -> Option.RADIATION;
            default -> Option.NEAR_FIELD;
        };
    }

    /** The rates of a relative position and velocity under Newton's gravity. */
    private static Vec keplerRates(Expr gm, Vec state) {
        Vec3 position = Calculus.triple(state, 0);
        Vec3 acceleration = position.times(gm.over(position.norm().pow(3)).negate());
        return Calculus.triple(state, 3).toVec().concat(acceleration.toVec());
    }

    /** The quadrupole per unit of reduced mass, and its first four derivatives. */
    private List<Vec> moments(Elements orbit, Expr delay) {
        Vec3 x = orbit.position();
        if (options.contains(Option.ECCENTRIC)) {
            Elements then = Calculus.isZero(delay) ? orbit : orbit.after(delay.negate());
            return Calculus.alongFlow(
                    then.position().toVec().concat(then.velocity().toVec()).map(Functions::noEvent),
                    state -> keplerRates(orbit.gm(), state),
                    state -> moment(Calculus.triple(state, 0)),
                    4);
        }
        Vec3 turning = orbit.angularMomentum().times(constant(1).over(x.dot(x)));
        return Calculus.alongFlow(
                Rotation.about(turning.times(delay.negate())).apply(x).toVec(),
                state -> turning.cross(Vec3.of(state)).toVec(),
                state -> moment(Vec3.of(state)),
                4);
    }

    /** One derivative's part of the tidal tensor, times a vector. */
    private static Vec3 term(int order, Vec moment, Vec3 path, Vec3 vector) {
        Vec3 n = Calculus.unit(path);
        UnaryOperator<Vec3> across = v -> v.minus(n.times(n.dot(v)));
        Expr radial = n.dot(times(moment, n));
        Vec3 mixed = across.apply(times(moment, n));
        Vec3 sideways = across.apply(vector);
        Vec3 transverse = across.apply(times(moment, sideways)).plus(sideways.times(radial.over(2)));
        return n.times(n.dot(vector))
                .minus(sideways.times(0.5))
                .times(radial.times(WEIGHTS[0][order]))
                .plus(n.times(mixed.dot(vector))
                        .plus(mixed.times(n.dot(vector)))
                        .times(WEIGHTS[1][order]))
                .plus(transverse.times(WEIGHTS[2][order]))
                .times(path.norm().pow(order - 5));
    }

    /** The traceless square of a vector, row by row. */
    private static Vec moment(Vec3 x) {
        Vec v = x.toVec();
        return Vec.generate(9, i -> {
            int row = i / 3;
            int column = i % 3;
            Expr product = v.get(row).times(v.get(column));
            return row == column ? product.minus(x.dot(x).over(3)) : product;
        });
    }

    private static Vec3 times(Vec moment, Vec3 vector) {
        return Vec3.of(Vec.generate(3, row -> Calculus.triple(moment, 3 * row).dot(vector)));
    }

    private static List<Pair> orbits(Bodies now) {
        if (now.members().size() != 4 || now.pairs(Coupling.BINARIES).size() != 2) {
            throw new ModelException("quadrupole fields act between the two binaries of a 2+2 system");
        }
        return now.orbits();
    }
}
