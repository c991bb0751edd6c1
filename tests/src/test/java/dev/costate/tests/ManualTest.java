package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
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
    private static final List<String> PAGES_OF_WHOLE_SNIPPETS =
            List.of("README.md", "robots.md", "fewbody.md", "system-file.md", "triples.md", "spins.md", "remnants.md");

    /** Its groups are the path, which is empty within a page, and the anchor, which is optional. */
    private static final Pattern LOCAL_LINK = Pattern.compile("]\\(([\\w./-]*)(?:#([\\w-]+))?\\)");

    /** The names that the manual's commands give to files of the reference data. */
    private static final Map<String, String> DATA_FILES = Map.of(
            "pelts.csv", "data/fits/hudson-bay-lynx-hare.csv",
            "samples.dat", "data/posteriors/GW190412.dat",
            "NRSur7dq2.h5", "data/surrogates/NRSur7dq2.h5");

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

        Outcome outcome = Outcome.ofLaunchedJvm(folder, "run", script(snippets, IMPORTS, GIVEN));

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
        for (Map.Entry<String, String> file : DATA_FILES.entrySet()) {
            if (snippet.text().contains(file.getKey())) {
                link(file.getKey(), Checkout.shared(file.getValue()));
            }
        }
        String commands = snippet.text()
                .lines()
                .filter(line -> line.contains("./costate"))
                .collect(Collectors.joining("\n"));

        Outcome outcome = Outcome.ofProcess(folder, "", "bash", "-ec", commands).expect(0);

        // Published samples already have the columns that a command adds, which earns them a warning.
        if (!commands.contains("samples.dat")) {
            outcome.expectQuiet();
        }
    }

    @Test
    void linksLeadSomewhere() throws IOException {
        List<Path> pages = new ArrayList<>(Snippet.pages());
        pages.add(Checkout.ROOT.resolve("CONTRIBUTING.md"));
        for (Path page : pages) {
            Matcher link = LOCAL_LINK.matcher(Files.readString(page));
            while (link.find()) {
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

    /** A script with a method for each snippet. It calls those of the pages whose snippets are whole. */
    private Path script(List<Snippet> snippets, String packages, String given) throws IOException {
        var imports = new StringBuilder("import static dev.costate.autodiff.Functions.*;\n");
        for (String name : packages.strip().split("\\s+", -1)) {
            imports.append("import " + name + ".*;\n");
        }
        var calls = new StringBuilder();
        var methods = new StringBuilder();
        for (int i = 0; i < snippets.size(); i++) {
            Snippet snippet = snippets.get(i);
            methods.append("void snippet" + i + "() throws Exception {\n" + snippet.text() + "}\n");
            if (PAGES_OF_WHOLE_SNIPPETS.contains(snippet.page())) {
                calls.append("new Manual().snippet" + i + "();\n");
            }
        }
        String source = """
                %s
                class Manual {
                %s
                public static void main(String[] args) throws Exception {
                %s
                System.out.println("compiled %s");
                }
                %s
                }
                """.formatted(imports, given, calls, snippets.size(), methods);
        return Files.writeString(folder.resolve("Manual.java"), source);
    }
}
