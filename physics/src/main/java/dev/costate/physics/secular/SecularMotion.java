package dev.costate.physics.secular;

import static dev.costate.autodiff.Functions.atan2;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.max;
import static dev.costate.autodiff.Functions.min;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Direction;
import dev.costate.ode.ModelBuilder;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.Set;

/**
 * Declares a triple's equations in a model: Milankovitch's, which are regular on circular, coplanar and polar orbits.
 * The outer orbit starts in the x-y plane.
 */
final class SecularMotion {
    static final String MAXIMUM = "eccentricity maximum";
    static final String MINIMUM = "eccentricity minimum";
    static final String FLIP = "flip to ";

    /** Guards are moved off zero by this much, so that the rounding of a quantity that stays zero fires nothing. */
    static final double ROUNDING = 1e-13;

    private final ModelBuilder m;
    private final Symbols s;
    private final Vec3 j1;
    private final Vec3 e1;
    private final Vec3 j2;
    private final Vec3 e2;
    private final Expr eccentricity;
    private final Vec3 eRate;

    /**
     * The symbols are the triple's elements and the constants. Its states and signals are declared in the scope
     * {@code now}.
     */
    SecularMotion(ModelBuilder model, Symbols elements, Set<Term> terms) {
        m = model.scope("now");
        s = elements;
        Rotation inner = Rotation.euler(constant(0), s.of("inc*deg"), s.of("g1*deg"));
        j1 = m.state("jInner", inner.apply(Vec3.of(0, 0, 1)).times(s.of("sqrt((1 - e1)*(1 + e1))")));
        e1 = m.state("eInner", inner.apply(Vec3.of(1, 0, 0)).times(s.of("e1")));
        j2 = m.state("jOuter", Vec3.of(0, 0, 1).times(s.of("sqrt((1 - e2)*(1 + e2))")));
        e2 = m.state("eOuter", new Vec3(s.of("-e2*cos(g2*deg)"), s.of("-e2*sin(g2*deg)"), constant(0)));
        Expr axis = terms.contains(Term.DECAY) ? m.state("a1", s.of("a1")) : m.log("a1", s.of("a1"));
        s.with("a1", axis).let("""
                mu = m1*m2/(m1 + m2)
                L1 = sqrt(G*(m1 + m2)*a1)
                L2 = (m1 + m2)*m3*sqrt(G*a2/(m1 + m2 + m3))
                """);
        Vec vectors = j1.toVec().concat(e1.toVec()).concat(j2.toVec()).concat(e2.toVec());
        Vec slopes = Calculus.gradient(vectors, free -> Hamiltonian.of(terms, s, free));
        m.log("hamiltonian", Hamiltonian.of(terms, s, vectors));
        // Peters, Physical Review 136 (1964) B1224.
        s.let(terms.contains(Term.DECAY) ? "decay = G**3*m1*m2*(m1 + m2)/c**5/a1**4/jj**3.5" : "decay = 0")
                .let("circularising = 304/15*decay*(1 + 121/304*ee)");
        if (terms.contains(Term.DECAY)) {
            m.rate(axis, s.of("-64/5*decay*a1*(1 + 73/24*ee + 37/96*ee**2)"));
        }
        OrbitRates innerRates = rates(j1, e1, slopes, 0, s.of("-1/L1"));
        OrbitRates outerRates = rates(j2, e2, slopes, 6, s.of("-mu/L2"));
        eRate = innerRates.e().minus(e1.times(s.of("circularising*jj")));
        m.rate(j1, innerRates.j().plus(j1.times(s.of("circularising*ee"))));
        m.rate(e1, eRate);
        m.rate(j2, outerRates.j());
        m.rate(e2, outerRates.e());
        eccentricity = m.log("e1", s.of("sqrt(ee)/sqrt(ee + jj)"));
        logElements();
        stopAtContact(model, terms.contains(Term.DECAY) || terms.contains(Term.PRECESSION));
    }

    /** Locates the extrema of the eccentricity and the flips, and keeps the extreme values so far. */
    void track(ModelBuilder model, Expr start) {
        Expr highest = m.discreteState("highestPeak", start);
        Expr lowest = m.discreteState("lowestTrough", start);
        Expr growth = e1.dot(eRate).over(s.of("strength/L1"));
        model.when(MAXIMUM, growth.minus(s.of("ee").times(ROUNDING)), Direction.DOWN)
                .sampled()
                .set(highest, max(highest, eccentricity));
        model.when(MINIMUM, growth.plus(s.of("ee").times(ROUNDING)), Direction.UP)
                .sampled()
                .set(lowest, min(lowest, eccentricity));
        model.when(FLIP + "retrograde", j1.dot(j2).plus(ROUNDING), Direction.DOWN);
        model.when(FLIP + "prograde", j1.dot(j2).minus(ROUNDING), Direction.UP);
        m.log("eMax", max(highest, eccentricity));
        m.log("eMin", min(lowest, eccentricity));
    }

    /** The rates of one orbit's angular momentum and eccentricity vectors. */
    private record OrbitRates(Vec3 j, Vec3 e) {}

    /**
     * Milankovitch's equations, from the Hamiltonian's slopes along j and e, which start at the index {@code first}.
     */
    private static OrbitRates rates(Vec3 j, Vec3 e, Vec slopes, int first, Expr factor) {
        Vec3 byJ = Calculus.triple(slopes, first).times(factor);
        Vec3 byE = Calculus.triple(slopes, first + 3).times(factor);
        return new OrbitRates(j.cross(byJ).plus(e.cross(byE)), j.cross(byE).plus(e.cross(byJ)));
    }

    /** The line of nodes on the invariable plane is the one that both orbits share. In one plane, it is x. */
    private void logElements() {
        Vec3 across = j2.cross(j1);
        Expr flat = across.norm().lessThan(j1.norm().times(ROUNDING));
        Vec3 node = new Vec3(
                where(flat, constant(1), across.x()),
                where(flat, constant(0), across.y()),
                where(flat, constant(0), across.z()));
        m.log("oneMinusE1", s.of("jj/(ee + jj)").over(eccentricity.plus(1)));
        m.log("g1", angle(node, e1, j1));
        m.log("e2", e2.norm());
        m.log("g2", angle(node.times(-1), e2, j2));
        m.log("inc", atan2(across.norm(), j1.dot(j2)).times(180 / Math.PI));
        m.log("Omega", angle(e2, node, j2));
        m.log("jz", j1.dot(Calculus.unit(j2)));
    }

    /** The angle from one vector to another about an axis, from 0 to 360 degrees. */
    static Expr angle(Vec3 from, Vec3 to, Vec3 axis) {
        Expr degrees =
                atan2(from.cross(to).dot(axis), from.dot(to).times(axis.norm())).times(180 / Math.PI);
        return where(degrees.lessThan(-ROUNDING), degrees.plus(360), degrees);
    }

    /** Points under relativity merge at the last stable orbit. */
    private void stopAtContact(ModelBuilder model, boolean relativistic) {
        s.with("e", eccentricity)
                .let(relativistic ? "reach = max((r1 + r2)*Rsun, 6*G*(m1 + m2)/c**2)" : "reach = (r1 + r2)*Rsun");
        if (!Calculus.isZero(s.of("reach"))) {
            model.when("collision", s.of("where(reach == 0, -1, reach - a1*jj/(1 + e))"), Direction.UP)
                    .stop();
        }
    }
}
