package dev.costate.formats;

import dev.costate.formats.internal.pages.ChartData;
import dev.costate.formats.internal.pages.ChartPage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * An immutable description of a page of charts, written as one HTML file that needs no network. All names and messages
 * are shown as text, never as markup.
 */
public final class ReportPage {
    private record PageSection(String heading, List<Chart> charts, List<PathPlot> plots) {}

    private final String title;
    private List<List<String>> facts = List.of();
    private List<String> notices = List.of();
    private List<PageSection> sections = List.of();
    private int reloadSeconds;
    private boolean scope;

    private ReportPage(String title) {
        this.title = title;
    }

    private ReportPage(ReportPage other) {
        this(other.title);
        facts = other.facts;
        notices = other.notices;
        sections = other.sections;
        reloadSeconds = other.reloadSeconds;
        scope = other.scope;
    }

    public static ReportPage titled(String title) {
        return new ReportPage(title);
    }

    /** Adds a key figure under the title. */
    public ReportPage withFact(String label, String value) {
        return changed(copy -> copy.facts = plus(facts, List.of(label, value)));
    }

    /** Adds a warning above the charts, such as a failed run. */
    public ReportPage withNotice(String notice) {
        return changed(copy -> copy.notices = plus(notices, notice));
    }

    /** Adds a heading and its grid of charts; a section without charts is left out. */
    public ReportPage withSection(String heading, List<Chart> charts) {
        if (charts.isEmpty()) {
            return this;
        }
        return with(new PageSection(heading, List.copyOf(charts), List.of()));
    }

    /** Adds a heading and its grid of plots, above all charts. */
    public ReportPage withPaths(String heading, List<PathPlot> plots) {
        return with(new PageSection(heading, List.of(), List.copyOf(plots)));
    }

    /** Makes the open page reload itself, keeping its scroll position: for work in progress. Zero means never. */
    public ReportPage reloadingEvery(int seconds) {
        if (seconds < 0) {
            throw new IllegalArgumentException("the time between reloads must not be negative, but is " + seconds);
        }
        return changed(copy -> copy.reloadSeconds = seconds);
    }

    /** Stacks the charts, keeps more of their points, and pans and zooms them together, with the wheel too. */
    public ReportPage asScope() {
        return changed(copy -> copy.scope = true);
    }

    public String html() {
        var data = new ChartData(scope);
        List<Object> paths = new ArrayList<>();
        for (PageSection section : sections) {
            if (section.charts().isEmpty()) {
                paths.add(List.of(
                        section.heading(),
                        section.plots().stream().map(PathPlot::svg).toList()));
                continue;
            }
            data.startSection(section.heading());
            for (Chart chart : section.charts()) {
                chart.addTo(data);
            }
        }
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("facts", facts);
        report.put("notices", notices);
        report.put("reloadSeconds", reloadSeconds);
        report.put("scope", scope);
        report.put("paths", paths);
        report.put("sections", data.sections());
        return ChartPage.render(title, report, data.arrays());
    }

    /** Writes the page whole or not at all, so that a reloading browser never shows half of it. */
    public void write(Path file) {
        OutputFiles.write(file, html());
    }

    private ReportPage with(PageSection section) {
        return changed(copy -> copy.sections = plus(sections, section));
    }

    private ReportPage changed(Consumer<ReportPage> change) {
        var copy = new ReportPage(this);
        change.accept(copy);
        return copy;
    }

    private static <T> List<T> plus(List<T> list, T last) {
        List<T> longer = new ArrayList<>(list);
        longer.add(last);
        return longer;
    }
}
