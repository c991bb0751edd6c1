package dev.costate.nd4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.costate.adjoint.Sensitivity;
import dev.costate.ode.Model;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.training.Fit;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

class NdArraysTest {
    private static final INDArray THIRDS =
            Nd4j.createFromArray(new double[][] {{0, 1.0 / 3, 2.0 / 3}, {1, 4.0 / 3, 5.0 / 3}});

    @TempDir
    Path folder;

    @Test
    void aDecayGoesInAndOutAsArrays() {
        var m = Model.builder("decay");
        var x = m.state("x", m.scenario("x0"));
        m.rate(x, x.times(m.parameter("k", 2)).times(m.scenario("sign")).negate());
        Simulation simulation = Simulation.of(m.build())
                .over(NdArrays.toScenarios(THIRDS.transpose(), "x0", "sign"), Span.of(0, 1))
                .solver(Solver.tsit5().tolerances(1e-11, 1e-11))
                .saving(Saving.at(0, 0.5, 1));
        double last = 2.0 / 3 * Math.exp(-10.0 / 3);
        INDArray ensemble = NdArrays.ensemble(simulation.run(), "t", "x");

        assertThat(NdArrays.toMatrix(NdArrays.of(simulation.scenarios())))
                .isDeepEqualTo(THIRDS.transpose().toDoubleMatrix());
        assertThat(ensemble.shape()).containsExactly(3, 3, 2);
        assertThat(ensemble.getDouble(2, 2, 1)).isCloseTo(last, within(1e-10));
        assertThat(NdArrays.trajectory(simulation.run().get(2), "x").getDouble(2, 0))
                .isCloseTo(last, within(1e-10));
        assertThat(NdArrays.jacobian(Sensitivity.of(simulation, "k").run().get(2), List.of("x"), List.of("k"))
                        .getDouble(2, 0, 0))
                .isCloseTo(-5.0 / 3 * last, within(1e-9));
        assertThatThrownBy(() ->
                        NdArrays.ensemble(simulation.saving(Saving.steps()).run(), "x"))
                .hasMessageContaining("different times");
    }

    @Test
    void anArrayCanBeFitted() {
        var m = Model.builder("ramp");
        m.rate(m.state("x", 0), m.parameter("slope", 1));
        var data = NdArrays.toExperiments(
                Nd4j.createFromArray(1.0, 2.0, 3.0),
                Nd4j.createFromArray(3f, 6f, 9f).reshape(1, 3, 1),
                "x");

        assertThat(Fit.of(m.build(), data.get(0)).start(0).run().parameters().get("slope"))
                .isCloseTo(3, within(1e-9));
    }

    @Test
    void numpyReadsViewsExactlyAndWeReadItsFiles() throws Exception {
        Npy.write(folder.resolve("turned.npy"), THIRDS.transpose());
        Npy.writeArchive(
                folder.resolve("ours.npz"),
                Map.of("column", THIRDS.getColumn(1), "f", THIRDS.dup('f'), "scalar", Nd4j.scalar(0.1)));
        Process python = new ProcessBuilder(System.getenv().getOrDefault("PYTHON", "python3"), "-c", """
                import numpy as np
                a = np.arange(6).reshape(2, 3) / 3
                z = np.load('ours.npz')
                assert np.array_equal(np.load('turned.npy'), a.T) and np.array_equal(z['column'], a[:, 1]) and np.array_equal(z['f'], a) and z['scalar'] == 0.1
                np.savez_compressed('theirs.npz', f=np.asfortranarray(a), big=a.astype('>f8'), whole=np.arange(3),
                                    names=np.array(['x', 'y']), **{t: np.array([1, 60000], t) for t in ['f2', 'u2', 'u4']})
                np.save('complex.npy', a * 1j)
                """)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();

        assertThat(python.getInputStream()).isEmpty();
        assertThat(python.waitFor()).isZero();
        Map<String, INDArray> theirs = Npy.readArchive(folder.resolve("theirs.npz"));
        assertThat(List.of("f", "big"))
                .allSatisfy(
                        name -> assertThat(NdArrays.toMatrix(theirs.get(name))).isDeepEqualTo(THIRDS.toDoubleMatrix()));
        assertThat(theirs.get("whole").toDoubleVector()).containsExactly(0, 1, 2);
        assertThat(theirs).doesNotContainKey("names");
        assertThat(List.of("f2", "u2", "u4"))
                .allSatisfy(
                        name -> assertThat(theirs.get(name).toDoubleVector()).containsExactly(1, 60000));
        assertThatThrownBy(() -> Npy.read(folder.resolve("complex.npy"))).hasMessageContaining("real numbers");
        Path cut = Files.write(
                folder.resolve("cut.npy"), Arrays.copyOf(Files.readAllBytes(folder.resolve("turned.npy")), 140));
        assertThatThrownBy(() -> Npy.read(cut)).hasMessageContaining("cut off");
    }
}
