package dev.costate.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SuggestionsTest {
    private static final List<String> STATES = List.of("x", "theta", "omega");

    @ParameterizedTest
    @ValueSource(strings = {"thta", "thetta", "tehta", "Theta", "theda"})
    void aSlipLeadsToTheNameThatWasMeant(String typed) {
        assertThat(Suggestions.unknown("state", typed, STATES))
                .isEqualTo("unknown state '" + typed + "'; did you mean 'theta'?");
    }

    @Test
    void aNameThatResemblesNoneGetsTheChoices() {
        assertThat(Suggestions.unknown("state", "y", STATES)).endsWith("the choices are x, theta, omega");
        assertThat(Suggestions.unknown("state", "y", List.of())).endsWith("there are none to choose from");
    }

    @Test
    void aLongListIsCutShort() {
        List<String> many = IntStream.range(0, 100).mapToObj(i -> "state" + i).toList();

        assertThat(Suggestions.unknown("state", "y", many)).endsWith("state29 and 70 more");
    }
}
