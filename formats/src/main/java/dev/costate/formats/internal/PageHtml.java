package dev.costate.formats.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** Assembles a report's single HTML file from its data and the scripts and styles on the class path. */
public final class PageHtml {
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";

    private static final String HEAD = """
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
                  content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'%s">
            """;

    /** Read only when a page of charts is made. */
    private static final class Charts {
        static final String STYLES = resource(UPLOT + "dist/uPlot.min.css") + resource("report.css");

        /** Every page is a copy of uPlot, so it carries uPlot's licence. */
        static final String SCRIPTS = "/* uPlot: " + resource(UPLOT + "LICENSE") + "*/\n"
                + resource(UPLOT + "dist/uPlot.iife.min.js")
                + resource("axes.js")
                + resource("chart.js")
                + resource("report.js");

        private static String resource(String name) {
            return PageHtml.resource(PageHtml.class, name);
        }
    }

    private PageHtml() {}

    public static String render(String title, Object report, List<String> arrays) {
        return page(title, "", Charts.STYLES, report, String.join("\n", arrays), Charts.SCRIPTS);
    }

    /** Any page, with its data as JSON and further lines of plain text. The permissions are added to its content security policy. */
    public static String page(
            String title, String permissions, String styles, Object report, String lines, String scripts) {
        String heading = title.replace("&", "&amp;").replace("<", "&lt;");
        // Without a "<", no name can end the script element or open a comment in it.
        String json = JsonWriter.write(report, false).replace("<", "\\u003c");
        return String.join(
                "",
                HEAD.replace("%s", permissions),
                "<title>" + heading + "</title>\n<style>\n" + styles + "</style>\n</head>\n<body>\n",
                "<h1>" + heading + "</h1>\n<noscript>This page needs JavaScript.</noscript>\n",
                "<script id=\"report\" type=\"application/json\">" + json + "</script>\n",
                "<script id=\"arrays\" type=\"text/plain\">",
                lines,
                "</script>\n<script>\n" + scripts + "</script>\n</body>\n</html>\n");
    }

    public static String resource(Class<?> neighbour, String name) {
        try (InputStream in = neighbour.getResourceAsStream(name)) {
            if (in == null) {
                throw new IllegalStateException(name + " is missing from the class path");
            }
            return new String(in.readAllBytes(), UTF_8) + "\n";
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
