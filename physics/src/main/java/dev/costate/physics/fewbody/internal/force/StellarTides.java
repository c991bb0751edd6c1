package dev.costate.physics.fewbody.internal.force;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.min;

import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Elements;
import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.fewbody.StellarType;
import dev.costate.physics.fewbody.Units;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.Map;
import java.util.Objects;

/** Tides on the first member of a pair, whose strength follows from its structure. */
public final class StellarTides {
    /**
     * By polytropic index, log10 of the tidal coupling as a polynomial in L = log10(eta): Portegies Zwart and Meinen,
     * Astronomy and Astrophysics 280 (1993) 174.
     */
    private static final Map<Double, String> COUPLINGS = Map.of(
            1.5, "-0.397 + L*(1.678 + L*(1.277 + L*(-12.42 + L*(9.446 - 5.55*L))))",
            2.0, "-0.517 + L*(-0.906 + L*(23.88 + L*(-93.49 + L*(112.3 - 44.15*L))))",
            3.0, "-1.124 + L*(0.877 + L*(-13.37 + L*(21.55 + L*(-16.48 + 4.124*L))))");

    private StellarTides() {}

    /**
     * Radiative damping after Hurley, Tout and Pols, MNRAS 329 (2002) 897, and convective damping after Preece and
     * others, Astrophysical Journal 933 (2022) 25. Both give k/T per year from solar units.
     */
    public static void equilibrium(Pair pair, double metallicity) {
        Body star = pair.first().body();
        if (!star.type().isStar() || Calculus.isZero(star.mass().times(star.radius()))) {
            return;
        }
        Units units = pair.units();
        Symbols s = Tides.symbols(pair)
                .with("m", star.mass().over(units.size("Msun")))
                .with("radius", star.radius().over(units.size("Rsun")))
                .with("inverseAxis", abs(Tides.inverseAxis(pair)).times(units.size("Rsun")))
                .with("year", units.size("yr"))
                .let("radiative = 1.9782e4*sqrt(m*radius**2*inverseAxis**5)*(M/m1)**(5/6)*1.592e-9*m**2.84");
        boolean mainSequence = star.type() == StellarType.MAIN_SEQUENCE;
        if (star.type() == StellarType.CORE_HELIUM_BURNING
                || star.type() == StellarType.HELIUM_MAIN_SEQUENCE
                || (mainSequence && Calculus.known(s.of("m")) > 1.25)) {
            s.let("rate = radiative");
        } else {
            convection(s.with("Z", metallicity), star, units);
            s.let(mainSequence ? "rate = where(m > 1.25, radiative, convective)" : "rate = convective");
        }
        Tides.drag(pair, s.of("rate/year*R**3/(G*m1)"));
    }

    /** Without an envelope, a main-sequence star has the one that Hurley, Pols and Tout (2000) give it at age zero. */
    private static void convection(Symbols s, Body star, Units units) {
        boolean hasEnvelope = !Calculus.isZero(star.envelopeMass());
        if (Calculus.isZero(star.luminosity())
                || (!hasEnvelope && star.type().compareTo(StellarType.MAIN_SEQUENCE) > 0)) {
            throw new ModelException("convective tides on '" + star.name()
                    + "' need its luminosity and, beyond the main sequence, its envelope");
        }
        if (hasEnvelope) {
            s.with("mass", star.envelopeMass().over(units.size("Msun")))
                    .with("depth", star.envelopeDepth().over(units.size("Rsun")));
        } else {
            s.let("""
                    share = max((1.25 - m)/0.9, 1e-9)
                    mass = where(m < 0.35, m, 0.35*share**2)
                    depth = where(m < 0.35, radius, min(radius, 0.35*sqrt(share)))
                    """);
        }
        s.with("luminosity", star.luminosity().over(units.size("Lsun"))).let("""
                z = log10(Z)
                turnover = 0.4311*(3*mass*depth**2/luminosity)**(1/3)
                convective = (depth/radius)**(2.72 + 0.63*z)*(mass/m)**(0.68 - 0.219*z)*(0.22 - 0.023*z)/turnover
                """);
    }

    /**
     * Samsing, Leigh and Trani, MNRAS 481 (2018) 5436. The fits hold for eta from 1 to 10, and outside that there is no
     * drag.
     */
    public static void dynamical(Pair pair, int power) {
        Body body = pair.first().body();
        if (Calculus.isZero(body.radius().times(pair.reducedMass()))) {
            return;
        }
        Elements orbit = pair.elements();
        Symbols s = Tides.symbols(pair)
                .with("p", orbit.semiLatusRectum())
                .with("q", orbit.periapsisDistance())
                .with("e", min(orbit.eccentricity(), constant(1)))
                .with("N", power)
                .let("L = log10(m1/M*(q/R)**3)/2");
        String integral = power == 4
                ? "pi/2*(2 + 7*e**2 + e**4)"
                : "pi/128*(128 + 2944*e**2 + 10528*e**4 + 8960*e**6 + 1715*e**8 + 35*e**10)";
        s.with("coupling", s.of(Objects.requireNonNull(COUPLINGS.get(body.polytrope()))))
                .with("integral", s.of(integral))
                .let("loss = noevent(where(L >= 0 and L <= 1, G*m2**2/R*(R/q)**6*10**coupling/sqrt(G*M*p), 0))");
        pair.accelerate(
                pair.velocity().times(s.of("-loss*(p/r)**N/(2*integral)").over(pair.reducedMass())));
    }
}
