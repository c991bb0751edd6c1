package dev.costate.physics.secular;

import dev.costate.formats.Chart;
import dev.costate.formats.ReportPage;
import dev.costate.formats.Series;
import dev.costate.ode.Event;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** One triple's evolution, from a run of {@link Secular#simulation}. */
public record TripleRun(Triple triple, Run run) {
    /** At the saved times: a1, e1, g1, e2, g2, inc, Omega, jz, oneMinusE1 or hamiltonian. */
    public double[] element(String name) {
        return run.signal("now." + name);
    }

    public double last(String name) {
        return run.finalValue("now." + name);
    }

    /** The largest inner eccentricity, located between steps. */
    public double maximumEccentricity() {
        return last("eMax");
    }

    /** The times of the inner eccentricity's maxima. With every step kept, these are among the saved times. */
    public double[] maxima() {
        return times(SecularMotion.MAXIMUM);
    }

    public double[] minima() {
        return times(SecularMotion.MINIMUM);
    }

    /** The times at which the mutual inclination passes 90 degrees. Leaving it at the start does not count. */
    public double[] flips() {
        return Arrays.stream(times(SecularMotion.FLIP))
                .skip(triple.get("inc") == 90 ? 1 : 0)
                .toArray();
    }

    public boolean collided() {
        return run.status() == Status.STOPPED && times("collision").length > 0;
    }

    /** A page with 1 - e, the inclination and the other elements. */
    public ReportPage report() {
        ReportPage page = ReportPage.titled("triple")
                .withFact("largest e1", String.format(Locale.ROOT, "%.8f", maximumEccentricity()))
                .withFact("flips", String.valueOf(flips().length))
                .withFact("t (yr)", String.format(Locale.ROOT, "%.6g", run.endTime()));
        for (String notice : Stream.concat(triple.warning().stream(), Stream.of(run.message()))
                .filter(text -> !text.isEmpty())
                .toList()) {
            page = page.withNotice(notice);
        }
        return page.withSection(
                        "Eccentricity", List.of(chart("1 - e1", "oneMinusE1").withLogY()))
                .withSection("Inclination", List.of(chart("inclination (deg)", "inc")))
                .withSection(
                        "Other elements",
                        List.of(
                                chart("a1 (AU)", "a1"),
                                chart("g1 (deg)", "g1"),
                                chart("e2", "e2"),
                                chart("g2 (deg)", "g2")));
    }

    private Chart chart(String title, String name) {
        return Chart.of(title, "t (yr)", List.of(Series.of(title, run.times(), element(name))));
    }

    private double[] times(String prefix) {
        return run.events().stream()
                .filter(event -> event.name().startsWith(prefix))
                .mapToDouble(Event::time)
                .toArray();
    }
}
