package dev.costate.formats;

import dev.costate.formats.internal.ChartData;
import dev.costate.formats.internal.PageHtml;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * An immutable description of a page of charts, written as one HTML file that needs no network. All names and messages
 * are shown as text, never as markup.
 */
public final class ReportPage {
    private record Section(String heading, List<Chart> charts, List<PathPlot> plots) {}

    private final String title;
    private final List<List<String>> facts;
    private final List<String> notices;
    private final List<Section> sections;
    private final int reloadSeconds;
    private final boolean scope;

    private ReportPage(
            String title,
            List<List<String>> facts,
            List<String> notices,
            List<Section> sections,
            int reloadSeconds,
            boolean scope) {
        this.scope = scope;
        this.title = title;
        this.facts = facts;
        this.notices = notices;
        this.sections = sections;
        this.reloadSeconds = reloadSeconds;
    }

    public static ReportPage titled(String title) {
        return new ReportPage(title, List.of(), List.of(), List.of(), 0, false);
    }

    /** Adds a key figure under the title. */
    public ReportPage withFact(String label, String value) {
        return new ReportPage(title, plus(facts, List.of(label, value)), notices, sections, reloadSeconds, scope);
    }

    /** Adds a warning above the charts, such as a failed run. */
    public ReportPage withNotice(String notice) {
        return new ReportPage(title, facts, plus(notices, notice), sections, reloadSeconds, scope);
    }

    /** Adds a heading and its grid of charts; a section without charts is left out. */
    public ReportPage withSection(String heading, List<Chart> charts) {
        if (charts.isEmpty()) {
            return this;
        }
        var section = new Section(heading, List.copyOf(charts), List.of());
        return new ReportPage(title, facts, notices, plus(sections, section), reloadSeconds, scope);
    }

    /** Adds a heading and its grid of plots, above all charts. */
    public ReportPage withPaths(String heading, List<PathPlot> plots) {
        return new ReportPage(
                title,
                facts,
                notices,
                plus(sections, new Section(heading, List.of(), List.copyOf(plots))),
                reloadSeconds,
                scope);
    }

    /** Makes the open page reload itself, keeping its scroll position: for work in progress. Zero means never. */
    public ReportPage reloadingEvery(int seconds) {
        if (seconds < 0) {
            throw new IllegalArgumentException("the time between reloads must not be negative, but is " + seconds);
        }
        return new ReportPage(title, facts, notices, sections, seconds, scope);
    }

    /** Stacks the charts, keeps more of their points, and pans and zooms them together, with the wheel too. */
    public ReportPage asScope() {
        return new ReportPage(title, facts, notices, sections, reloadSeconds, true);
    }

    public String html() {
        var data = new ChartData(scope);
        List<Object> paths = new ArrayList<>();
        for (Section section : sections) {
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
        return PageHtml.render(title, report, data.arrays());
    }

    /** Writes the page whole or not at all, so that a reloading browser never shows half of it. */
    public void write(Path file) {
        OutputFiles.write(file, html());
    }

    private static <T> List<T> plus(List<T> list, T last) {
        List<T> longer = new ArrayList<>(list);
        longer.add(last);
        return longer;
    }
}
