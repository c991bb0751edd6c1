package dev.costate.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;

class ScriptedPageTest {
    @Test
    void theTitleAndTheDataCannotBecomeMarkup() {
        String page = ScriptedPage.html("<b>", Map.of("name", "</script><i>"), "p {}", "draw();", false);

        assertThat(page).contains("&lt;b>", "p {}", "draw();").doesNotContain("<b>", "<i>");
    }

    @Test
    void onlyALivePageMayConnect() {
        assertThat(ScriptedPage.html("t", Map.of(), "", "", false)).doesNotContain("connect-src");
        assertThat(ScriptedPage.html("t", Map.of(), "", "", true)).contains("connect-src 'self'");
    }

    @Test
    void aMissingResourceIsNamed() {
        assertThatThrownBy(() -> ScriptedPage.resource(ScriptedPageTest.class, "absent.js"))
                .hasMessage("absent.js is missing from the class path");
    }
}
