package dev.costate.physics.spin.internal.dynamics;

import dev.costate.autodiff.Expr;
import dev.costate.physics.internal.Symbols;
import java.util.List;

/**
 * A post-Newtonian series in v, with its terms of each hole and of both. X is a hole's share of the mass, S its spin
 * along the orbit's axis and SS its spin squared; S1 and S2 are those of both, and S12 the product of the spins. The
 * coefficients are those collected in Sturani, LIGO-T1500554.
 */
record PnSeries(String pointMasses, String eachHole, String bothHoles) {
    /** dv/dt over (32/5) eta v^9. */
    static final PnSeries T4 = new PnSeries("""
            1 - (743 + 924*eta)/336*v**2 + 4*pi*v**3 + (34103 + 122949*eta + 59472*eta**2)/18144*v**4
            - pi*(4159 + 15876*eta)/672*v**5 + (16447322263/139708800 + 16*pi**2/3 + (451*pi**2/48 - 56198689/217728)*eta
            + 541*eta**2/896 - 5605*eta**3/2592 - 1712/105*logarithm)*v**6 + pi*(-13245 + 717350*eta + 731960*eta**2)/12096*v**7
            """, """
            -(19/6 + 25/(4*X))*S*v**3 + (719*S**2 - 233*SS)/(96*X**2)*v**4
            + higher*((13795/1008 - 809/(84*X) - 527*X/24 - 79*X**2/6)*S*v**5 + (-pi*(37/3 + 151/(6*X))*S
            + ((1019/64 - 659/224)/X**2 + (251/576 + 73/48)/X + 1333/576 - 43/4)*SS
            + ((1977/224 - 493/64)/X**2 + (19747/576 - 73/16)/X + 5645/576 + 129/4)*S**2)*v**6)
            """, """
            (721*S1*S2 - 247*S12)/(48*eta)*v**4
            + higher*((10879/(672*eta) + 7525/288)*S12 + (16225/(224*eta) - 12931/288)*S1*S2)*v**6
            """);

    /** dt/dv times (32/5) eta v^9. */
    static final PnSeries T5 = new PnSeries("""
            1 + (743/336 + 11*eta/4)*v**2 - 4*pi*v**3 + (3058673/1016064 + 5429*eta/1008 + 617*eta**2/144)*v**4
            + pi*(13*eta/8 - 7729/672)*v**5 + (-10817850546611/93884313600 + 32*pi**2/3 + (3147553127/12192768 - 451*pi**2/48)*eta
            - 15211*eta**2/6912 + 25565*eta**3/5184 + 1712/105*logarithm)*v**6
            + pi*(-15419335/1016064 - 75703*eta/6048 + 14809*eta**2/3024)*v**7
            """, """
            (19/6 + 25/(4*X))*S*v**3 + (233*SS - 719*S**2)/(96*X**2)*v**4 + (1249/36 + 8349/(224*X) + 5*X - 17*X**2/4)*S*v**5
            + (-pi*(13 + 149/(6*X))*S + ((9407/672 - 37427/2304)/X**2 + (587/48 - 241/288)/X - 551/288 - 3)*SS
            + ((754979/16128 - 9407/224)/X**2 + (1543/288 - 587/16)/X + 49/288 + 9)*S**2)*v**6
            """, """
            (247*S12 - 721*S1*S2)/(48*eta)*v**4 + ((52973/(8064*eta) + 313/144)*S12 - (170603/(8064*eta) + 2543/144)*S1*S2)*v**6
            """);

    /** dE/dv over its Newtonian value. */
    static final PnSeries ENERGY_SLOPE = new PnSeries(
            """
            1 - 2*(3/4 + eta/12)*v**2 - 3*(27/8 - 19*eta/8 + eta**2/24)*v**4
            - 4*(675/64 - (34445/576 - 205*pi**2/96)*eta + 155*eta**2/96 + 35*eta**3/5184)*v**6
            """, """
            2.5*(2/3 + 2/X)*S*v**3 + 1.5*(SS - 3*S**2)/X**2*v**4 + 3.5*(5/3 + 3/X + 29*X/9 + X**2/9)*S*v**5
            + 4*((1/(4*X**2) + 13/(12*X) - 1/12)*SS + (9/(4*X**2) - 21/(4*X) - 67/36)*S**2)*v**6
            """, "3*(S12 - 3*S1*S2)/eta*v**4 + 4*((2/eta - 11/6)*S12 + (23/18 - 11/(3*eta))*S1*S2)*v**6");

    Expr sum(List<Symbols> holes) {
        return holes.get(0)
                .of(pointMasses)
                .plus(holes.get(0).of(bothHoles))
                .plus(holes.get(0).of(eachHole))
                .plus(holes.get(1).of(eachHole));
    }
}
