package dev.costate.spark;

import static dev.costate.autodiff.Functions.square;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.costate.adjoint.Adjoint;
import dev.costate.adjoint.Cost;
import dev.costate.adjoint.Objective;
import dev.costate.cli.Main;
import dev.costate.ode.Cluster;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.workbench.ModelFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The executors are processes of their own, on loopback. */
class SparkClusterTest {
    private static final String MASTER = "local-cluster[2,1,1024]";
    // Not static, because the executors load this class and lack the property.
    private final Path autopilot = Path.of(System.getProperty("costate.root"), "examples", "autopilot.toml");

    @TempDir
    Path folder;

    @Test
    void gradientsKeepTheirBitsWhenAnExecutorIsKilled() throws Exception {
        ModelFile file = ModelFile.read(autopilot);
        Model model = file.model();
        Simulation local = file.simulation()
                .over(
                        file.simulation()
                                .scenarios()
                                .select(IntStream.range(0, 20_003)
                                        .map(run -> run % 96)
                                        .toArray()),
                        file.simulation().span());
        Parameters parameters = file.parameters();
        double[] expected = Objective.of(local, file.cost())
                .gradient(parameters)
                .parameters()
                .toArray();

        try (Cluster cluster = Cluster.connect(MASTER)) {
            Objective remote = Objective.of(local.on(cluster), file.cost());
            assertThat(remote.gradient(parameters).parameters().toArray()).containsExactly(expected);
            List<Long> executors =
                    cluster.map((Integer request) -> ProcessHandle.current().pid(), List.of(0, 1));
            assertThat(executors).doesNotContain(ProcessHandle.current().pid());

            var running = CompletableFuture.supplyAsync(() -> remote.gradient(parameters));
            Thread.sleep(500);
            assertThat(running).isNotDone();
            assertThat(ProcessHandle.current()
                            .descendants()
                            .filter(child -> child.pid() == executors.get(0))
                            .map(ProcessHandle::destroyForcibly))
                    .containsExactly(true);
            assertThat(running.get().parameters().toArray()).containsExactly(expected);
            assertThatThrownBy(() -> cluster.map((Integer request) -> model.formula("nothing"), List.of(0)))
                    .hasMessageContaining("nothing");
        }
    }

    @Test
    void forwardGradientsAndHessiansAreSharedToo() {
        var m = Model.builder("decay");
        var x = m.state("x", m.scenario("x0"));
        m.rate(x, x.times(m.parameter("k", -0.5)));
        Model model = m.build();
        Simulation local = Simulation.of(model).over(Scenarios.grid("x0", 1, 2, 50), Span.of(0, 1));

        try (Cluster cluster = Cluster.connect("local[2]")) {
            Function<Simulation, List<Double>> results = simulation -> {
                Objective objective =
                        Objective.of(simulation, Cost.running(square(x))).adjoint(Adjoint.forward());
                return List.of(
                        objective.gradient(model.parameters()).initialState(49, "x"),
                        objective
                                .hessianTimes(model.parameters(), model.parameters())
                                .get("k"),
                        simulation.run().get(49).at(0.3, "x"));
            };
            assertThat(results.apply(local.on(cluster))).isEqualTo(results.apply(local));
        }
        assertThatThrownBy(() -> Cluster.connect("nonsense"))
                .isInstanceOf(ModelException.class)
                .hasMessageContaining("nonsense");
    }

    @Test
    void aStoppedClusterSaysSo() {
        Cluster cluster = Cluster.connect("local[1]");
        cluster.close();
        assertThatThrownBy(cluster::slots).hasMessageContaining("Spark has stopped");
        assertThatThrownBy(() -> cluster.map((Integer request) -> request, List.of(0)))
                .hasMessageContaining("Spark has stopped");
    }

    @Test
    void trainingWritesTheSameFiles() {
        assertSame(
                List.of("parameters.json", "trajectories.csv"),
                "",
                "train",
                autopilot.toString(),
                "--set",
                "train.stages=[{ optimizer = 'adam', iterations = 5, rate = 0.01 }]");
    }

    @Test
    void samplesGiveTheSameTable() throws IOException {
        var random = new Random(1);
        Path samples = Files.writeString(
                folder.resolve("samples.csv"),
                IntStream.range(0, 9000)
                        .mapToObj(row -> "36,20,0.5,0.7," + random.nextDouble(3) + "," + random.nextDouble(3) + ","
                                + random.nextDouble(6))
                        .collect(Collectors.joining("\n", "mass_1,mass_2,a_1,a_2,tilt_1,tilt_2,phi_12\n", "\n")));

        assertSame(List.of("tilts.csv"), "tilts.csv", "spins", samples.toString(), "--to", "infinity", "--f-ref", "20");
    }

    private void assertSame(List<String> files, String out, String... command) {
        for (String place : List.of("here", "there")) {
            List<String> arguments = new ArrayList<>(List.of(command));
            arguments.addAll(List.of("--out", folder.resolve(place).resolve(out).toString()));
            arguments.addAll(place.equals("here") ? List.of() : List.of("--spark", MASTER));
            assertThat(Main.execute(arguments.toArray(String[]::new))).isZero();
        }
        files.forEach(name -> assertThat(folder.resolve("there").resolve(name))
                .hasSameBinaryContentAs(folder.resolve("here").resolve(name)));
    }
}
