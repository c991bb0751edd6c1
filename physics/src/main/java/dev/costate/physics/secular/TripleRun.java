package dev.costate.physics.secular;

import dev.costate.formats.Chart;
import dev.costate.formats.ReportPage;
import dev.costate.formats.Series;
import dev.costate.ode.Event;
import dev.costate.ode.ModelException;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One triple's evolution, from a run of {@link Secular#simulation}. */
public record TripleRun(Triple triple, Run run) {
    /** An element at the saved times: a1, e1, g1, e2, g2, inc, Omega, jz, oneMinusE1 or hamiltonian. */
    public double[] element(String name) {
        return run.signal("now." + name);
    }

    /**
     * The indices of at most this many saved times, each time once. If there are more, it keeps both ends, and from
     * each bin the lowest and the highest eccentricity, so that the envelope of the cycles survives.
     */
    public int[] rows(int most) {
        if (most < 2) {
            throw new ModelException("the rows include both ends, so there must be 2 or more, not " + most);
        }
        double[] times = run.times();
        int[] all = IntStream.range(0, times.length)
                .filter(row -> row == 0 || times[row] != times[row - 1])
                .toArray();
        if (all.length <= most) {
            return all;
        }
        double[] eccentricity = element("e1");
        int last = all[all.length - 1];
        int bins = (most - 2) / 2;
        int[] lowest = new int[bins];
        int[] highest = new int[bins];
        for (int index = 1; index < all.length - 1 && bins > 0; index++) {
            int row = all[index];
            // The bins are even in time and in steps alike, so neither a quiet nor a busy phase is starved.
            double share = ((double) index / all.length + (times[row] - times[0]) / (times[last] - times[0])) / 2;
            int bin = Math.min(bins - 1, (int) (share * bins));
            if (lowest[bin] == 0 || eccentricity[row] < eccentricity[lowest[bin]]) {
                lowest[bin] = row;
            }
            if (highest[bin] == 0 || eccentricity[row] >= eccentricity[highest[bin]]) {
                highest[bin] = row;
            }
        }
        return Stream.of(new int[] {0, last}, lowest, highest)
                .flatMapToInt(Arrays::stream)
                .distinct()
                .sorted()
                .toArray();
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
