package dev.costate.formats;

import dev.costate.formats.internal.pages.PageHtml;

/**
 * Assembles one HTML file that a script of one's own draws, where the charts of a {@link ReportPage} do not serve. The
 * page can load nothing from the network. Its script finds the data as JSON in the element with the id {@code report}.
 */
public final class ScriptedPage {
    private ScriptedPage() {}

    /**
     * The page's text. The title and the data are escaped, and the styles and scripts are inserted as they are.
     *
     * @param data anything that {@link Json#compact} can write
     * @param live whether the scripts may talk to the server that the page came from
     */
    public static String html(String title, Object data, String styles, String scripts, boolean live) {
        return PageHtml.page(title, live ? "; connect-src 'self'" : "", styles, data, "", scripts);
    }

    /** The text of a script or a style sheet on the class path, as {@link Class#getResource} finds it. */
    public static String resource(Class<?> neighbour, String name) {
        return PageHtml.resource(neighbour, name);
    }
}
