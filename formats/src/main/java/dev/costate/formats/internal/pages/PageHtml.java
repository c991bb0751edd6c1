package dev.costate.formats.internal.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.costate.formats.internal.json.JsonWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** Assembles a page as one HTML file, from its data and from scripts and styles on the class path. */
public final class PageHtml {
    private static final String HEAD = """
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
                  content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'%s">
            """;

    private PageHtml() {}

    /**
     * A page with its data as JSON and as further lines of plain text.
     *
     * @param permissions what to add to the page's content security policy
     */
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
