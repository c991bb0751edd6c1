package dev.costate.workbench;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.costate.formats.FormatException;
import dev.costate.formats.OutputFiles;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelFileMistakesTest {
    private static final String TWO_GOOD_LINES = "states.theta = { initial = 0, rate = 1 }\nsolve.stop = 1\n";

    @TempDir
    Path folder;

    private Path write(String text) {
        Path file = folder.resolve("m.toml");
        OutputFiles.write(file, text);
        return file;
    }

    /** The mistake is on line 3, and a semicolon starts a new line. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            solve.adjoint = 'discret' | solve.adjoint | did you mean 'discrete'?
            solve.tolerances.thta.rtol = 1e-3 | solve.tolerances.thta | did you mean "theta"?
            format = 2; new_key = 1 | format 2 | needs a newer release
            [[events]] | events.0 | needs the key "when"
            events = [{ when = 'theta', direction = 'upp' }] | events.0.direction | did you mean "up"?
            events = [{ when = 'theta', set.k = 1 }]; parameters.k = 1 | events.0.set.k | must be a state, but is a parameter
            [[updates]] | updates.0 | needs the key "every"
            updates = [{ every = 0 }] | updates.0.every | positive
            updates = [{ every = 1, at = [1] }] | updates.0.at | not both
            inputs.wind.file = 'absent.csv' | inputs.wind.file | does not exist
            inputs.wind = { times = [1, 0], values = [1, 2] } | inputs.wind | must increase
            tables.f = { x = [0, 1], values = [1] } | tables.f | 2 knots, but 1 values
            signals.a = 'f(1, 2)'; tables.f = { x = [0], values = [1] } | signals.a | f takes 1 argument
            cost.events.bounce = 't' | cost.events.bounce | no event 'bounce'
            scenarios.random = { count = 3, a = { from = 1, to = 0 } } | scenarios.random.a | upward
            validation.b = [1]; scenarios.a = 1 | validation | no scenario value 'b'
            train.hold_out = 0.5 | train.hold_out | but not all
            fit.loss = 'hubert' | fit.loss | did you mean "huber"?
            fit.weights.thta = 1 | fit.weights.thta | did you mean "theta"?
            signal.a = 1                                       | key signal                  | did you mean "signals"?
            solve.rtoll = 1                                    | solve.rtoll                 | did you mean "rtol"?
            solve.rtol = -1                                    | solve.rtol                  | not -1
            solve.method = 'tsit6'                             | solve.method                | did you mean 'tsit5'?
            solve.max_steps = '5/2'                            | solve.max_steps             | a whole number
            solve.start = 'k'; parameters.k = 1                | solve.start                 | only constants, but uses 'k', a parameter
            solve.save_at = [2]                                | solve.save_at               | outside the span
            solve.save_at = [1]; solve.save_every = 1          | solve.save_at               | not both
            signals.a = 'sin(thta)'                            | signals.a                   | did you mean 'theta'?
            signals.a = '1 +'                                  | signals.a                   | the formula ends
            signals.a = true                                   | signals.a                   | a finite number or a formula
            signals.t = 1                                      | signals.t                   | is the time
            signals.a-b = 1                                    | signals.a-b                 | cannot use the name
            signals.not = 1                                    | signals.not                 | cannot use the name
            states.g.initial = 1; constants.g = 1              | constants.g at              | m.toml:4)
            signals = { z = 'a', a = 'b', b = 'c', c = 'a' }   | signals.a                   | : a -> b -> c -> a
            constants = { a = 'b', b = 'a' }                   | constants.a                 | a -> b -> a
            constants.a = 'theta'                              | constants.a                 | uses 'theta', a state
            constants.a = 'sqrt(-1)'                           | constants.a                 | gives NaN
            states.y.initial = 's'; signals.s = 'theta'        | states.y.initial            | 's', which depends on 'theta', a state
            states.y = { initial = 0, rat = 1 }                | states.y.rat                | did you mean "rate"?
            states.y = { rate = 1 }                            | states.y                    | needs the key "initial"
            parameters.k = { value = 2, upper = 1 }            | parameters.k.value          | outside its bounds
            scenarios.a = []                                   | scenarios.a                 | must not be empty
            scenarios.a = { from = 0, to = 1, count = 1e9 }    | scenarios.a                 | from 1 to 10000000
            scenarios.file = 'absent.csv'                      | scenarios.file              | absent.csv does not exist
            cost.regulariser = 'theta'                         | cost.regulariser            | only constants and parameters
            cost.l2 = -1                                       | cost.l2                     | zero or positive
            train.nominal = 1                                  | train.nominal               | at most 0
            train.stages = [{ optimizer = 'adan' }]            | train.stages.0.optimizer    | did you mean "adam"?
            train.stages = [{ optimizer = 'bfgs', rate = 1 }]  | train.stages.0.rate         | only adam
            networks.n = { inputs = ['theta'] }                | networks.n                  | needs the key "outputs"
            networks.n = { inputs = ['a'], outputs = ['u'] }; signals.a = 'u'        | networks.n.outputs.0  | u -> a -> u
            networks.n = { inputs = [1], outputs = ['u'], lower = [0] }              | networks.n            | needs the key "upper"
            networks.n = { inputs = [1], outputs = ['u'], lower = [], upper = [1] }  | networks.n.lower      | but has 0
            networks.n = { inputs = [1], outputs = ['u'], activation = 'tan' }       | networks.n.activation | did you mean "tanh"?
            networks.n = { inputs = [1], outputs = ['u'], hidden = [9999, 9999] }    | networks.n.hidden     | at most 10000000
            cost.running = 'psh'; networks.n = { inputs = [1], outputs = ['push'] }  | cost.running          | did you mean 'push'?
            """)
    void aMistakeIsReportedWithItsLineKeyAndCause(String lines, String key, String cause) {
        Path file = write(TWO_GOOD_LINES + lines.replace("; ", "\n"));
        assertThatThrownBy(() -> ModelFile.read(file))
                .isInstanceOf(FormatException.class)
                .hasMessageStartingWith(file + ":3: ")
                .hasMessageContainingAll(key, cause);
    }

    @Test
    void theSpanAndTheCostAreMissedOnlyWhenNeeded() {
        ModelFile file = ModelFile.read(write("states.x.initial = 0"));
        assertThatThrownBy(file::simulation).hasMessageContaining("m.toml: solve.stop is missing");
        assertThatThrownBy(file::cost).hasMessageContaining("m.toml: gradients and training need a [cost]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            g;1;2;abc | signals.y = 'g'     | cases.csv:4
            g;1       | constants.g = 2     | 'g' is declared twice
            G;1       | signals.y = 'g + G' | could be 'g' or 'G'
            """)
    void aScenarioTableIsNeverGuessedAt(String rows, String line, String cause) {
        OutputFiles.write(folder.resolve("cases.csv"), rows.replace(';', '\n'));
        Path file = write(TWO_GOOD_LINES + "scenarios.file = 'cases.csv'\n" + line);
        assertThatThrownBy(() -> ModelFile.read(file)).hasMessageContaining(cause);
    }
}
