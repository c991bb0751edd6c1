package dev.costate.formats.internal.pages;

import java.util.List;

/** The HTML of a page of charts. Its scripts and styles are read when the first such page is made. */
public final class ChartPage {
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";
    private static final String STYLES = resource(UPLOT + "dist/uPlot.min.css") + resource("report.css");

    /** Every page is a copy of uPlot, so it carries uPlot's licence. */
    private static final String SCRIPTS = "/* uPlot: " + resource(UPLOT + "LICENSE") + "*/\n"
            + resource(UPLOT + "dist/uPlot.iife.min.js")
            + resource("axes.js")
            + resource("chart.js")
            + resource("report.js");

    private ChartPage() {}

    public static String render(String title, Object report, List<String> arrays) {
        return PageHtml.page(title, "", STYLES, report, String.join("\n", arrays), SCRIPTS);
    }

    private static String resource(String name) {
        return PageHtml.resource(ChartPage.class, name);
    }
}
