package dev.costate.physics.secular;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;

/**
 * The energy of a triple, averaged over both orbits, in their eccentricity vectors and their angular momenta j, of
 * length sqrt(1 - e^2).
 *
 * <p>The inner averages of r^n P_n are polynomials in e1.u and j1.u, for the direction u to the third body (Hamers and
 * Portegies Zwart, MNRAS 459 (2016) 2827). The outer averages of those are sums of products of projections onto the
 * outer plane.
 */
final class Hamiltonian {
    private static final Map<Term, String> TERMS = new EnumMap<>(Map.of(
            Term.QUADRUPOLE, "-strength/4*(1 - 6*ee + 7.5*E - 1.5*J)",
            Term.OCTUPOLE, "strength*ratio*(m1 - m2)/(m1 + m2)*5/16*((3 - 24*ee)*P + 105/4*E*P - 15/4*(J*P + 2*X*Q))",
            Term.HEXADECAPOLE, """
                    -strength*ratio**2*(m1**3 + m2**3)/(m1 + m2)**3*3/64*((3 - 20*ee + 80*ee**2)*(1 + 1.5*S)
                    + (70 - 700*ee)*(E/2 + 3/8*(E*S + 2*P**2)) + (100*ee - 30)*(J/2 + 3/8*(J*S + 2*Q**2))
                    + 735*(3/8*E**2 + 3/16*(E**2*S + 4*E*P**2)) + 35*(3/8*J**2 + 3/16*(J**2*S + 4*J*Q**2))
                    - 490*((E*J + 2*X**2)*(2 + S) + 2*P**2*J + 2*Q**2*E + 8*X*P*Q)/16)
                    """,
            Term.PRECESSION, "-3*(G*(m1 + m2)/(a1*c))**2/sqrt(jj)"));

    private Hamiltonian() {}

    /**
     * The energy per unit of the inner reduced mass, so that it holds for a massless secondary too.
     *
     * @param s names G, c, the masses and the axes
     * @param vectors j1, e1, j2 and e2
     */
    static Expr of(Set<Term> terms, Symbols s, Vec vectors) {
        Vec3 j1 = Calculus.triple(vectors, 0);
        Vec3 e1 = Calculus.triple(vectors, 3);
        Vec3 j2 = Calculus.triple(vectors, 6);
        Vec3 e2 = Calculus.triple(vectors, 9);
        s.with("ee", e1.dot(e1))
                .with("jj", j1.dot(j1))
                .with("eUp", e1.dot(j2))
                .with("jUp", j1.dot(j2))
                .with("P", e1.dot(e2))
                .with("Q", j1.dot(e2))
                .with("S", e2.dot(e2))
                .with("outer", j2.dot(j2))
                .let("""
                w = 1/outer
                E = ee - eUp**2*w
                J = jj - jUp**2*w
                X = -eUp*jUp*w
                strength = G*m3/a2**3*a1**2*w*sqrt(w)
                ratio = a1/a2*w
                """);
        return Vec.of(TERMS.entrySet().stream()
                        .filter(term -> terms.contains(term.getKey()))
                        .map(term -> s.of(term.getValue()))
                        .toList())
                .sum();
    }
}
