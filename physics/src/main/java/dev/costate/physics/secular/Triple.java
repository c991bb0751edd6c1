package dev.costate.physics.secular;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.formats.Json;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.FewBody;
import dev.costate.physics.fewbody.Units;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Elliptic;
import dev.costate.physics.internal.Symbols;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * An immutable hierarchical triple. Its elements are the masses m1, m2 and m3, the axes a1 and a2, the eccentricities
 * e1 and e2, the mutual inclination inc, the arguments of periapsis g1 and g2, each from its own orbit's ascending node
 * on the invariable plane, and the radii r1 and r2. With m2 = 0 it is the test-particle form, whose node lies at Omega
 * = 180 - g2 from the outer periapsis.
 */
public final class Triple {
    public static final List<String> ELEMENTS =
            List.of("m1", "m2", "m3", "a1", "a2", "e1", "e2", "inc", "g1", "g2", "r1", "r2");

    /** The elements, in the order of {@link #ELEMENTS}. */
    private double[] values = {1, 1, 1, 1, 20, 0.1, 0.3, 80, 0, 0, 0, 0};

    private Set<Term> terms = Set.of(Term.QUADRUPOLE, Term.OCTUPOLE);
    private Units units;

    private Triple(Units units) {
        this.units = units;
    }

    /**
     * The default of the kozai package: three solar masses, axes of 1 and 20, eccentricities of 0.1 and 0.3, and 80
     * degrees, to octupole order.
     */
    public static Triple standard() {
        return new Triple(Units.standard());
    }

    /** The triple with the osculating orbits of three bodies, of which the first two are the inner pair. */
    public static Triple of(FewBody system) {
        return TripleConversion.toTriple(system);
    }

    public Triple with(String element, double value) {
        double[] newValues = values.clone();
        newValues[index(element)] = value;
        switch (element) {
            case "m1", "m3", "a1", "a2" ->
                require(value >= Double.MIN_NORMAL && Double.isFinite(value), element, "positive", value);
            case "e1", "e2" -> require(value >= 0 && value < 1, element, "from 0 to below 1", value);
            case "inc" -> require(value >= 0 && value <= 180, element, "from 0 to 180", value);
            case "g1", "g2" -> require(Double.isFinite(value), element, "finite", value);
            default -> require(value >= 0 && Double.isFinite(value), element, "zero or positive", value);
        }
        return changed(copy -> copy.values = newValues);
    }

    public Triple terms(Term... terms) {
        return changed(copy -> copy.terms = Set.copyOf(List.of(terms)));
    }

    public Triple units(Units units) {
        // Units of one's own have no solar mass, and this refuses them.
        var unused = units.size("Msun");
        return changed(copy -> copy.units = units);
    }

    public double get(String element) {
        return values[index(element)];
    }

    public Set<Term> terms() {
        return terms;
    }

    public Units units() {
        return units;
    }

    public double innerPeriod() {
        return value("2*pi*sqrt(a1**3/(G*(m1 + m2)))");
    }

    public double outerPeriod() {
        return value("2*pi*sqrt(a2**3/(G*(m1 + m2 + m3)))");
    }

    /** The unit of time of the test-particle equations. */
    public double secularTime() {
        return value("sqrt((m1 + m2)/(G*a1**3))*a2**3*(1 - e2**2)**1.5/m3");
    }

    /** The usual estimate of the Kozai period, which is off by a factor of a few. */
    public double kozaiTimescale() {
        return 16.0 / 15 * secularTime();
    }

    /**
     * The exact period of the eccentricity, at quadrupole order for a test particle. It is infinite on the separatrix.
     */
    public double kozaiPeriod() {
        // The square of the rate of e^2 is a cubic in e^2, with these roots: Kinoshita and Nakai, Celestial Mechanics
        // 98 (2007) 67.
        Symbols s = symbols().with("C", kozaiConstant()).let("""
                b = 3 - 2*C - 5*(1 - e1**2)*cos(inc*deg)**2
                root = sqrt(max(0, b**2 + 24*C))
                large = (b + where(b < 0, -root, root))/6
                small = where(large == 0, 0, -2*C/(3*large))
                """);
        double[] roots = Calculus.values(Vec.of(s.of("C"), s.of("large"), s.of("small")));
        Arrays.sort(roots);
        double range = roots[2] - roots[0];
        if (roots[1] == roots[0]) {
            return Double.POSITIVE_INFINITY;
        }
        Elliptic integrals = Elliptic.ofComplement(constant((roots[1] - roots[0]) / range));
        return 4 * secularTime() * Calculus.known(integrals.first()) / Math.sqrt(13.5 * range);
    }

    /** e1^2 (1 - 2.5 sin^2 inc sin^2 g1), which a test particle keeps at quadrupole order. */
    public double kozaiConstant() {
        return value("e1**2*(1 - 2.5*(sin(inc*deg)*sin(g1*deg))**2)");
    }

    /** Whether g1 swings about 90 or 270 degrees, at quadrupole order. */
    public boolean isLibrating() {
        return kozaiConstant() <= 0;
    }

    /** (a1/a2) e2/(1 - e2^2), without any factor for the masses. */
    public double octupoleStrength() {
        return value("a1/a2*e2/(1 - e2**2)");
    }

    /** The quadrupole coefficient of Blaes, Lee and Socrates, Astrophysical Journal 578 (2002) 775, in joules. */
    public double c2() {
        return value("G*m1*m2*m3/(16*(m1 + m2)*a2*(1 - e2**2)**1.5)*(a1/a2)**2")
                * units.size("Msun")
                * Math.pow(units.size("AU") / units.size("yr"), 2)
                / units.size("J");
    }

    /** The octupole coefficient of Blaes, Lee and Socrates, in joules, with the sign of m1 - m2. */
    public double c3() {
        return c2() * value("15/4*(m1 - m2)/(m1 + m2)*a1/a2/(1 - e2**2)");
    }

    /** Why averaging may not hold, if it may not. Stability is that of Mardling and Aarseth, MNRAS 321 (2001) 398. */
    public Optional<String> warning() {
        double least = value("2.8*(1 - 0.3*inc/180)/(1 - e2)*((1 + m3/(m1 + m2))*(1 + e2)/sqrt(1 - e2))**0.4");
        if (get("a2") / get("a1") < least) {
            return Optional.of(String.format(
                    Locale.ROOT,
                    "the triple is not hierarchical enough to average: a2/a1 is %.3g, and stability needs %.3g; simulate it directly",
                    get("a2") / get("a1"),
                    least));
        }
        return outerPeriod() < secularTime() / 4
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT,
                        "the triple is not hierarchical enough to average: the outer period is %.2g of the secular time; simulate it directly",
                        outerPeriod() / secularTime()));
    }

    /** Three bodies with these osculating orbits, at these mean anomalies in degrees. */
    public FewBody toFewBody(double innerAnomaly, double outerAnomaly) {
        return TripleConversion.toFewBody(this, innerAnomaly, outerAnomaly);
    }

    /** The elements, the terms and the derived quantities, for {@link Json}. */
    public Map<String, Object> summary() {
        Map<String, Object> summary = new LinkedHashMap<>();
        ELEMENTS.forEach(element -> summary.put(element, get(element)));
        summary.put(
                "terms",
                terms.stream()
                        .sorted()
                        .map(term -> term.name().toLowerCase(Locale.ROOT))
                        .toList());
        summary.put("C2", c2());
        summary.put("C3", c3());
        summary.put("CKL", kozaiConstant());
        summary.put("epsoct", octupoleStrength());
        summary.put("inner_period", innerPeriod());
        summary.put("kozai_period", kozaiPeriod());
        summary.put("kozai_timescale", kozaiTimescale());
        summary.put("librating", isLibrating());
        summary.put("outer_period", outerPeriod());
        return summary;
    }

    /**
     * Declares the triple in a model, for fits and training. Its signals are {@code now.a1}, {@code now.e1},
     * {@code now.inc} and so on.
     *
     * @param replacements expressions, such as parameters, in place of some elements
     */
    public void addTo(ModelBuilder model, Map<String, Expr> replacements) {
        Symbols s = symbols(replacements);
        Expr start = s.of("e1");
        new SecularMotion(model, s, terms).track(model, start);
    }

    @Override
    public String toString() {
        return Json.indented(summary());
    }

    double value(String formula) {
        return Calculus.known(symbols().of(formula));
    }

    Symbols symbols(Map<String, Expr> replacements) {
        replacements.keySet().forEach(Triple::index);
        Symbols s = new Symbols()
                .with(
                        "G",
                        units.gravitation()
                                * units.size("Msun")
                                * Math.pow(units.size("yr"), 2)
                                / Math.pow(units.size("AU"), 3))
                .with("c", units.lightSpeed() * units.size("yr") / units.size("AU"))
                .with("Rsun", units.size("Rsun") / units.size("AU"));
        ELEMENTS.forEach(element -> s.with(element, replacements.getOrDefault(element, constant(get(element)))));
        return s;
    }

    private Symbols symbols() {
        return symbols(Map.of());
    }

    private Triple changed(Consumer<Triple> change) {
        var copy = new Triple(units);
        copy.values = values;
        copy.terms = terms;
        change.accept(copy);
        return copy;
    }

    private static void require(boolean valid, String element, String range, double value) {
        if (!valid) {
            throw new ModelException(element + " must be " + range + ", not " + value);
        }
    }

    private static int index(String element) {
        if (!ELEMENTS.contains(element)) {
            throw new ModelException("a triple has no element '" + element + "'; " + Spelling.hint(element, ELEMENTS));
        }
        return ELEMENTS.indexOf(element);
    }
}
