package dev.costate.physics.fewbody.internal.force;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.fewbody.PairForce;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The relative motion of two point masses to order 3.5, after Blanchet, Living Reviews in Relativity 27 (2024) 4, with
 * the third order free of logarithms. The acceleration is (GM/r^2)(A n + B v/c), where u = GM/(r c^2), s = v^2/c^2,
 * rdot = (n.v)/c and w = rdot^2.
 */
public final class PostNewtonian implements PairForce {
    private static final String ANGULAR_MOMENTUM_1 = "(1 - 3*nu)*s/2 + (3 + nu)*u";

    /** The energy is in units of the reduced mass times c^2, and the angular momentum in units of the Newtonian one. */
    private record Order(String a, String b, String energy, String angularMomentum) {}

    /** Kidder, Physical Review D 52 (1995) 821. */
    private static final Order KIDDER =
            new Order("8/5*nu*u*rdot*(18*s + 2*u/3 - 25*w)", "-8/5*nu*u*(6*s - 2*u - 15*w)", "0", "0");

    private static final Map<Double, Order> ORDERS = new TreeMap<>(Map.of(
            1.0,
                    new Order(
                            "2*(2 + nu)*u - (1 + 3*nu)*s + 3*nu*w/2",
                            "2*(2 - nu)*rdot",
                            "u**2/2 + (3 + nu)*u*s/2 + nu*u*w/2 + 3*(1 - 3*nu)*s**2/8",
                            ANGULAR_MOMENTUM_1),
            2.0, new Order("""
                    -3*(12 + 29*nu)*u**2/4 - nu*(3 - 4*nu)*s**2 - 15*nu*(1 - 3*nu)*w**2/8 + nu*(13 - 4*nu)*u*s/2
                    + (2 + 25*nu + 2*nu**2)*u*w + 3*nu*(3 - 4*nu)*s*w/2
                    """, "-rdot*((4 + 41*nu + 8*nu**2)*u - nu*(15 + 4*nu)*s + 3*nu*(3 + 2*nu)*w)/2", """
                    -(2 + 15*nu)*u**3/4 + 5*(1 - 7*nu + 13*nu**2)*s**3/16 + ((14 - 55*nu + 4*nu**2)*u**2*s
                    + (4 + 69*nu + 12*nu**2)*u**2*w + (21 - 23*nu - 27*nu**2)*u*s**2 + 2*nu*(1 - 15*nu)*u*s*w
                    - 3*nu*(1 - 3*nu)*u*w**2)/8
                    """, """
                    3*(1 - 7*nu + 13*nu**2)*s**2/8 - nu*(2 + 5*nu)*u*w/2 + (7 - 10*nu - 9*nu**2)*u*s/2
                    + (14 - 41*nu + 4*nu**2)*u**2/4
                    """),
            2.5, new Order("8/5*nu*u*rdot*(17*u/3 + 3*s)", "-8/5*nu*u*(3*u + s)", "0", "0"),
            3.0, new Order("""
                    (16 + (1399/12 - 41*pi**2/16)*nu + 71*nu**2/2)*u**3 + nu*(20827/840 + 123*pi**2/64 - nu**2)*u**2*s
                    - (1 + (22717/168 + 615*pi**2/64)*nu + 11*nu**2/8 - 7*nu**3)*u**2*w
                    - nu*(11 - 49*nu + 52*nu**2)*s**3/4 + 35*nu*(1 - 5*nu + 5*nu**2)*w**3/16
                    - nu*(75 + 32*nu - 40*nu**2)*u*s**2/4 - nu*(158 - 69*nu - 60*nu**2)*u*w**2/2
                    + nu*(121 - 16*nu - 20*nu**2)*u*s*w + 3*nu*(20 - 79*nu + 60*nu**2)*s**2*w/8
                    - 15*nu*(4 - 18*nu + 17*nu**2)*s*w**2/8
                    """, """
                    rdot*((4 + (5849/840 + 123*pi**2/32)*nu - 25*nu**2 - 8*nu**3)*u**2 + nu*(65 - 152*nu - 48*nu**2)*s**2/8
                    + 15*nu*(3 - 8*nu - 2*nu**2)*w**2/8 + nu*(15 + 27*nu + 10*nu**2)*u*s
                    - nu*(329 + 177*nu + 108*nu**2)*u*w/6 - 3*nu*(16 - 37*nu - 16*nu**2)*s*w/4)
                    """, """
                    (315 + 18469*nu)*u**4/840 + 7*(5 - 59*nu + 238*nu**2 - 323*nu**3)*s**4/128
                    + ((2800 + (1435*pi**2 - 53976)*nu - 11760*nu**2 + 1120*nu**3)*u**3*s
                    + (3360 + (18568 - 4305*pi**2)*nu + 28560*nu**2 + 7840*nu**3)*u**3*w)/2240
                    + ((135 - 194*nu + 406*nu**2 - 108*nu**3)*u**2*s**2 + (12 + 248*nu - 815*nu**2 - 324*nu**3)*u**2*s*w
                    + nu*(-731 + 492*nu + 288*nu**2)*u**2*w**2/3 + (55 - 215*nu + 116*nu**2 + 325*nu**3)*u*s**3
                    + 3*nu*(-7 - 25*nu + 125*nu**2)*u*s**2*w - 3*nu*(3 - 28*nu + 55*nu**2)*u*s*w**2
                    + 5*nu*(1 - 5*nu + 5*nu**2)*u*w**3)/16
                    """, """
                    (5/2 - (5199/280 - 41*pi**2/32)*nu - 7*nu**2 + nu**3)*u**3 + (5 - 59*nu + 238*nu**2 - 323*nu**3)*s**3/16
                    + (135 - 322*nu + 315*nu**2 - 108*nu**3)*u**2*s/12 + (12 - 287*nu - 951*nu**2 - 324*nu**3)*u**2*w/24
                    + (33 - 142*nu + 106*nu**2 + 195*nu**3)*u*s**2/8 - nu*(12 - 7*nu - 75*nu**2)*u*s*w/4
                    + 3*nu*(2 - 2*nu - 11*nu**2)*u*w**2/8
                    """),
            3.5, new Order("""
                    -8/5*nu*u*rdot*(23*(43 + 14*nu)*u**2/14 + 3*(61 + 70*nu)*s**2/28 + 70*w**2 + (519 - 1267*nu)*u*s/42
                    + (147 + 188*nu)*u*w/4 - 15*(19 + 2*nu)*s*w/4)
                    """, """
                    8/5*nu*u*((1325 + 546*nu)*u**2/42 + (313 + 42*nu)*s**2/28 + 75*w**2 - (205 + 777*nu)*u*s/42
                    + (205 + 424*nu)*u*w/12 - 3*(113 + 2*nu)*s*w/4)
                    """, "0", "0")));

    private final List<Order> terms;

    private PostNewtonian(List<Order> terms) {
        this.terms = terms;
    }

    /** The terms of these orders, in harmonic coordinates. */
    public static PostNewtonian harmonic(double[] orders) {
        return new PostNewtonian(chosen(orders, List.copyOf(ORDERS.keySet())).stream()
                .map(order -> Objects.requireNonNull(ORDERS.get(order)))
                .toList());
    }

    /** The radiation reaction at order 2.5, in Kidder's gauge. */
    public static PostNewtonian kidder() {
        return new PostNewtonian(List.of(KIDDER));
    }

    /** Whether it takes energy from a pair. The half orders, which have no energy, are the reaction to radiation. */
    public boolean radiates(Pair pair) {
        return !Calculus.isZero(pair.reducedMass())
                && terms.stream().anyMatch(order -> order.energy().equals("0"));
    }

    /** A pair's orbital angular momentum at the first order, over its Newtonian one. */
    public static Expr angularMomentumFactor(Pair pair) {
        return symbols(pair).of(ANGULAR_MOMENTUM_1).plus(1);
    }

    /** The orders that were asked for, which must be some of the known ones. */
    public static Set<Double> chosen(double[] orders, List<Double> known) {
        Set<Double> chosen = Arrays.stream(orders).boxed().collect(Collectors.toCollection(TreeSet::new));
        if (chosen.isEmpty() || !known.containsAll(chosen)) {
            throw new ModelException("the orders must be some of " + known + ", not " + chosen);
        }
        return chosen;
    }

    /** Names nu, u, s, rdot and w, as well as G, c, the masses m1, m2 and M, and the distance r. */
    static Symbols symbols(Pair pair) {
        if (!Double.isFinite(pair.units().lightSpeed())) {
            throw new ModelException("relativistic forces need a finite speed of light");
        }
        return PairSymbols.of(pair)
                .with("c", pair.units().lightSpeed())
                .with("vv", pair.velocity().dot(pair.velocity()))
                .with("xv", pair.separation().dot(pair.velocity()))
                .let("""
                nu = m1*m2/M**2
                u = G*M/c**2/r
                s = vv/c**2
                rdot = xv/r/c
                w = rdot**2
                """);
    }

    @Override
    public void act(Pair pair) {
        Symbols s = symbols(pair);
        s.with("A", sum(s, Order::a)).with("B", sum(s, Order::b));
        pair.accelerate(
                pair.separation().times(s.of("G*M/r**3*A")).plus(pair.velocity().times(s.of("G*M/c/r**2*B"))));
        pair.addEnergy(sum(s, Order::energy).times(s.of("nu*M*c**2")));

        pair.addAngularMomentum(pair.separation()
                .cross(pair.velocity())
                .times(sum(s, Order::angularMomentum).times(pair.reducedMass())));
    }

    private Expr sum(Symbols symbols, Function<Order, String> part) {
        return Vec.of(terms.stream().map(part).map(symbols::of).toList()).sum();
    }
}
