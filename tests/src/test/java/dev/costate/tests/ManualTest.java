package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The README and the manual say what works. */
class ManualTest {
    private static final String INTEGRATIONS = "integrations.md";

    private static final String IMPORTS = """
            java.math java.nio.file java.util dev.costate.adjoint dev.costate.autodiff dev.costate.controllers dev.costate.formats
            dev.costate.ode dev.costate.training dev.costate.workbench dev.costate.physics.fewbody dev.costate.physics.remnant
            dev.costate.physics.rigid dev.costate.physics.secular dev.costate.physics.spin dev.costate.physics.surrogate
            """;

    private static final String INTEGRATION_IMPORTS = """
            ai.djl.ndarray ai.djl.ndarray.types ai.djl.nn ai.djl.nn.core ai.djl.training.optimizer dev.costate.djl
            dev.costate.nd4j org.nd4j.linalg.api.ndarray dev.costate.spark
            """;

    /** What a fragment may take as given. */
    private static final String GIVEN = """
            ModelBuilder m; Model model; Simulation simulation; Cost cost; Path file; Experiment high;
            Expr x, y, v, e, theta, omega; double t, time; double[] times, values, sigmas; double[][] q, r; Map<String, Double> state;
            static class Filter { double update(double reading) { return 0; } double estimate() { return 0; } }
            """;

    /** The snippets of these pages need nothing given, so they are run too. */
    private static final List<String> WHOLE =
            List.of("README.md", "robots.md", "fewbody.md", "system-file.md", "triples.md", "spins.md", "remnants.md");

    @TempDir
    Path folder;

    static List<Snippet> modelFiles() throws IOException {
        return Snippet.in("toml");
    }

    static List<Snippet> commandLines() throws IOException {
        return Snippet.in("sh").stream()
                .filter(snippet -> snippet.text().contains("./costate"))
                .toList();
    }

    @Test
    void javaSnippetsCompileAndTheWholeOnesRun() throws Exception {
        List<Snippet> snippets = Snippet.in("java").stream()
                .filter(snippet -> !snippet.page().equals(INTEGRATIONS))
                .toList();
        link("examples", Checkout.ROOT.resolve("examples"));

        Outcome outcome = Outcome.ofJvm(folder, "-Djava.awt.headless=true", "run", script(snippets, IMPORTS, GIVEN));

        assertThat(outcome.expect(0).out()).contains("compiled " + snippets.size());
    }

    /** Through the launcher, which builds the integrations that the script imports. */
    @Tag("full")
    @Test
    void theIntegrationsSnippetsCompile() throws Exception {
        List<Snippet> snippets = Snippet.in("java").stream()
                .filter(snippet -> snippet.page().equals(INTEGRATIONS))
                .toList();
        Path script = script(snippets, IMPORTS + INTEGRATION_IMPORTS, GIVEN + "NDManager manager; NDList inputs;");

        assertThat(Outcome.ofProcess(folder, "", Checkout.ROOT.resolve("costate"), "run", script)
                        .expect(0)
                        .out())
                .contains("compiled 3");
    }

    @ParameterizedTest
    @MethodSource("modelFiles")
    void modelAndSystemFilesRun(Snippet snippet) throws IOException {
        Path file = Files.writeString(folder.resolve("snippet.toml"), snippet.text());

        Outcome.of(snippet.text().contains("[states]") ? "gradient" : "nbody", file, "--out", folder)
                .expect(0);
    }

    @Test
    void theParameterFileSuitsTheModelFileBeforeIt() throws IOException {
        Snippet parameters = Snippet.in("json").get(0);
        Snippet model = modelFiles().stream()
                .filter(snippet -> snippet.page().equals(parameters.page()))
                .findFirst()
                .orElseThrow();

        Outcome.of(
                        "gradient",
                        Files.writeString(folder.resolve("model.toml"), model.text()),
                        "--parameters",
                        Files.writeString(folder.resolve("parameters.json"), parameters.text()))
                .expect(0);
    }

    @Tag("full")
    @ParameterizedTest
    @MethodSource("commandLines")
    void commandLinesRun(Snippet snippet) throws Exception {
        link("examples", Checkout.ROOT.resolve("examples"));
        link("costate", Checkout.ROOT.resolve("costate"));
        for (String pair : List.of(
                "pelts.csv fits/hudson-bay-lynx-hare.csv",
                "samples.dat posteriors/GW190412.dat",
                "NRSur7dq2.h5 surrogates/NRSur7dq2.h5")) {
            String[] names = pair.split(" ", -1);
            if (snippet.text().contains(names[0])) {
                link(names[0], Checkout.shared("data/" + names[1]));
            }
        }
        String commands = snippet.text()
                .lines()
                .filter(line -> line.contains("./costate"))
                .collect(Collectors.joining("\n"));

        Outcome.ofProcess(folder, "", "bash", "-ec", commands).expect(0);
    }

    @Test
    void linksLeadSomewhere() throws IOException {
        for (Path page : Snippet.pages()) {
            for (var link : Pattern.compile("]\\(([\\w./-]*)(?:#([\\w-]+))?\\)")
                    .matcher(Files.readString(page))
                    .results()
                    .toList()) {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                assertThat(target).as("a link in %s", page).exists();
                if (link.group(2) != null) {
                    assertThat(anchors(target)).as("a link in %s", page).contains(link.group(2));
                }
            }
        }
    }

    private static List<String> anchors(Path page) throws IOException {
        return Files.readAllLines(page).stream()
                .filter(line -> line.startsWith("#"))
                .map(line -> line.toLowerCase(Locale.ROOT)
                        .replaceAll("^#+ |[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }

    private void link(String name, Path target) throws IOException {
        Files.createSymbolicLink(folder.resolve(name), target);
    }

    private Path script(List<Snippet> snippets, String packages, String given) throws IOException {
        var source = new StringBuilder("import static dev.costate.autodiff.Functions.*;\n");
        Stream.of(packages.strip().split("\\s+", -1)).forEach(name -> source.append("import " + name + ".*;\n"));
        source.append("class Manual {\n" + given + "\npublic static void main(String[] args) throws Exception {\n");
        IntStream.range(0, snippets.size())
                .filter(i -> WHOLE.contains(snippets.get(i).page()))
                .forEach(i -> source.append("new Manual().snippet" + i + "();\n"));
        source.append("System.out.println(\"compiled " + snippets.size() + "\"); }\n");
        IntStream.range(0, snippets.size())
                .forEach(i -> source.append("void snippet" + i + "() throws Exception {\n"
                        + snippets.get(i).text() + "}\n"));
        return Files.writeString(folder.resolve("Manual.java"), source + "}\n");
    }
}
