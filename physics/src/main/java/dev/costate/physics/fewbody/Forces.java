package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.internal.force.EinsteinInfeldHoffmann;
import dev.costate.physics.fewbody.internal.force.Newtonian;
import dev.costate.physics.fewbody.internal.force.PostNewtonian;
import dev.costate.physics.fewbody.internal.force.Quadrupoles;
import dev.costate.physics.fewbody.internal.force.SpinCoupling;
import dev.costate.physics.fewbody.internal.force.StellarTides;
import dev.costate.physics.fewbody.internal.force.Tides;
import dev.costate.physics.internal.Calculus;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** The built-in forces. The manual gives their sources, and says which are our reading of a name. */
public final class Forces {
    private Forces() {}

    public static PairForce newtonian() {
        return new Newtonian();
    }

    /** The two-body corrections of these orders, from 1, 2, 2.5, 3 and 3.5, in harmonic coordinates. */
    public static PairForce postNewtonian(double... orders) {
        return notingRadiation(PostNewtonian.harmonic(orders));
    }

    /** Order 2.5 in Kidder's gauge. It does not go with orders 3 and 3.5. */
    public static PairForce radiationReaction() {
        return notingRadiation(PostNewtonian.kidder());
    }

    /**
     * The whole first post-Newtonian order for any number of bodies. Choose it over order 1 of {@link #postNewtonian}
     * for three or more.
     */
    public static Force einsteinInfeldHoffmann() {
        return new EinsteinInfeldHoffmann();
    }

    /**
     * The force of spin-orbit coupling, without its torque. It conserves angular momentum with order 1 of
     * {@link #spinPrecession}.
     */
    public static PairForce spinOrbit() {
        return SpinCoupling::spinOrbit;
    }

    /**
     * The force of spin-spin coupling, without its torque. It conserves angular momentum with order 1.5 of
     * {@link #spinPrecession}.
     */
    public static PairForce spinSpin() {
        return SpinCoupling::spinSpin;
    }

    /**
     * The torques of these orders: 1 for spin-orbit coupling, 1.5 for spin-spin coupling, and 2 for the next spin-orbit
     * order.
     */
    public static PairForce spinPrecession(double... orders) {
        Set<Double> chosen = PostNewtonian.chosen(orders, List.of(1.0, 1.5, 2.0));
        return bothWays(pair -> SpinCoupling.precess(pair, chosen));
    }

    /** The pull of the bulge that a body's rotation raises, and its torque. */
    public static PairForce spinDistortion() {
        return bothWays(Tides::spinDistortion);
    }

    /** The pull of the bulge that a companion raises. */
    public static PairForce tidalDistortion() {
        return bothWays(Tides::tidalDistortion);
    }

    /** The drag of a bulge that lags by {@link Body#lag} or {@link Body#quality}, and its torque. */
    public static PairForce tidalFriction() {
        return bothWays(Tides::friction);
    }

    /** Tidal friction on stars, with its strength from their type, mass, radius, luminosity and envelope. */
    public static PairForce equilibriumTides(double metallicity) {
        Calculus.positive("the metallicity", constant(metallicity));
        return bothWays(pair -> StellarTides.equilibrium(pair, metallicity));
    }

    /**
     * A drag that takes the energy of the dynamical tide from each close passage. It falls off with a power of the
     * distance: 4 or 10.
     */
    public static PairForce dynamicalTides(int power) {
        if (power != 4 && power != 10) {
            throw new ModelException("the drag of dynamical tides falls off with the power 4 or 10, not " + power);
        }
        return bothWays(pair -> StellarTides.dynamical(pair, power));
    }

    /** The pull on each third body of the bulge that a second raises on a first. */
    public static Force threeBodyTides() {
        return Tides::threeBody;
    }

    /**
     * The force and torque between the permanent quadrupole of each body that has an orientation and the other's mass.
     */
    public static PairForce quadrupoleMonopole() {
        return bothWays(Quadrupoles::onMonopole);
    }

    /** The force and torques between two permanent quadrupoles. */
    public static PairForce quadrupoleQuadrupole() {
        return Quadrupoles::onQuadrupole;
    }

    /**
     * The given force, with its torques scaled by the first post-Newtonian correction to the orbit's angular momentum,
     * so that the sum is conserved at that order.
     */
    public static PairForce withRelativisticTorques(PairForce force) {
        return pair ->
                pair.forceSum().scalingTorques(() -> force.act(pair), () -> PostNewtonian.angularMomentumFactor(pair));
    }

    private static PairForce notingRadiation(PostNewtonian force) {
        return pair -> {
            force.act(pair);
            if (force.radiates(pair)) {
                pair.forceSum().noteEnergyExchange();
            }
        };
    }

    /** A force on both members of a pair, given what the second member does to the first. */
    private static PairForce bothWays(Consumer<Pair> onFirst) {
        return pair -> {
            onFirst.accept(pair);
            onFirst.accept(pair.swapped());
        };
    }
}
