package dev.costate.physics.rigid.internal.view;

import dev.costate.formats.ScriptedPage;
import java.util.Map;
import java.util.function.Function;

/** The one HTML file of a viewer, with three.js in it. */
public final class ViewerPage {
    private static final String THREE = "/META-INF/resources/webjars/three/0.155.0/";

    private ViewerPage() {}

    /** A live page may talk to the server that it came from, and no page to anything else. */
    public static String render(String title, Map<String, Object> data, boolean live) {
        Function<String, String> resource = name -> ScriptedPage.resource(ViewerPage.class, name);
        // Every page is a copy of three.js, so it carries that licence. Its first statement only warns of the build's
        // age.
        String scripts = "/* three.js: " + resource.apply(THREE + "LICENSE") + "*/\n"
                + resource.apply(THREE + "build/three.min.js").replaceFirst("^console\\.warn\\(.*\\),\\n", "void 0,\n")
                + resource.apply("stage.js") + resource.apply("viewer.js");
        return ScriptedPage.html(title, data, resource.apply("viewer.css"), scripts, live);
    }
}
