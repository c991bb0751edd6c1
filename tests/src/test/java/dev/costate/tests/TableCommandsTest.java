package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.formats.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Untidy tables as the commands take them. In these tables, ~ stands for a line end. */
class TableCommandsTest {
    /** conc = dose/2^t when k = ln 2. */
    private static final String MODEL = """
            parameters.k = 0.5
            scenarios.file = "cases.csv"
            states.conc = { initial = "dose", rate = "-k*conc" }
            cost.terminal = "(conc - dose/2)**2"
            solve.stop = 1
            """;

    @TempDir
    Path folder;

    @BeforeEach
    void writeModel() throws IOException {
        write("model.toml", MODEL);
        write("cases.csv", "dose~8");
    }

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text.replace('~', '\n'));
    }

    private Outcome costate(String command, Object... options) {
        Stream<Object> start = Stream.of(command, folder.resolve("model.toml"), "--json", "--out", folder.resolve("r"));
        return Outcome.of(Stream.concat(start, Stream.of(options)).toArray()).expect(0);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "label,dose~base,1~#2 engine out,3",
                "label,Dose (mg)~a,1~b,3",
                "label,dose~text,grains~a,1~b,3",
                "Site,north~Samples,2~~label,dose~a,1~b,3",
                "dose,,~1,,~3,,mean~,,"
            })
    void eachRowOfDataIsARun(String table) throws IOException {
        write("cases.csv", table);
        Outcome outcome = costate("simulate", "--set", "parameters.k=0");
        List<Node> runs = outcome.json().get("runs").asList();
        assertThat(runs).map(run -> run.get("final").get("conc").asDouble()).containsExactly(1.0, 3.0);
        assertThat(outcome.err()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time,conc~hours,mM~1,4~2,2~3,1",
                "Time (h),conc (mg/L),conc_sigma (mg/L)~1,4,0.1~2,2,0.1~3,1,0.1",
                "Model,S100~Record Length,2500~~TIME,conc~1,4~2,2~3,1"
            })
    void aFitFindsItsColumns(String table) throws IOException {
        Outcome outcome = costate("fit", write("data.csv", table));
        assertThat(outcome.json().get("parameters").get("k").asDouble()).isCloseTo(Math.log(2), within(1e-5));
        assertThat(outcome.err()).doesNotContain("column", "row");
    }

    @Test
    void aFitPassesOnTheDoubtsAboutItsData() throws IOException {
        assertWarns(costate("fit", write("data.csv", "t,conc~1,4~2,2~3,1~Total,7")), "data.csv:5: 1 row is left out");
    }

    @ParameterizedTest
    @ValueSource(strings = {"simulate", "gradient", "train", "fit"})
    void everyCommandPassesOnTheDoubtsAboutTheModelsTables(String command) throws IOException {
        write("cases.csv", "label,dose~a,8~#b,9");
        Object[] data = command.equals("fit") ? new Object[] {write("data.csv", "t,conc~1,4~2,2~3,1")} : new Object[0];
        assertWarns(costate(command, data), "cases.csv:3: 1 row is taken as a comment");
    }

    @Test
    void aColumnThatWouldBeIgnoredIsNamed() throws IOException {
        write("cases.csv", "dose,k (1/h)~8,0.1");
        assertWarns(costate("simulate"), "the column 'k (1/h)' of cases.csv is not used");
    }

    @Test
    void doubtsAboutTheValidationTableConcernTrainingAlone() throws IOException {
        write("cases.csv", "dose,age~8,30");
        write("held.csv", "dose,agee~4,50");
        assertWarns(costate("train", "--set", "validation.file=held.csv"), "did you mean \"age\"");
        assertThat(costate("simulate", "--set", "validation.file=held.csv").err())
                .isEmpty();
    }

    private static void assertWarns(Outcome outcome, String warning) {
        assertThat(outcome.json().get("warnings").asList())
                .map(Node::asText)
                .filteredOn(text -> text.contains(warning))
                .hasSize(1);
        assertThat(outcome.err()).containsOnlyOnce(warning);
    }
}
