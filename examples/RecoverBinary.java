import dev.costate.physics.surrogate.Noise;
import dev.costate.physics.surrogate.Request;
import dev.costate.physics.surrogate.Waveform;
import dev.costate.physics.surrogate.WaveformModel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;

/**
 * Recovers a binary's mass ratio and both spins from its waveform, by Levenberg-Marquardt steps on the surrogate's exact derivatives.
 *
 * <p>{@code ./costate run examples/RecoverBinary.java path/to/NRSur7dq2.h5}
 */
public final class RecoverBinary {
    private static final double STEP = 1.0 / 2048;

    private RecoverBinary() {}

    public static void main(String[] args) {
        WaveformModel model = WaveformModel.load(Path.of(args.length > 0 ? args[0] : "NRSur7dq2.h5"));
        // A rough shape for a ground-based detector's noise.
        Noise noise = Noise.of(STEP, f -> 1e-47 * (Math.pow(40 / f, 4) + 1 + Math.pow(f / 300, 2)), 15, 512);
        double[] truth = {1.7, 0.4, -0.3, 0.5, -0.2, 0.5, -0.3};
        double[] observed = model.evaluate(request(truth)).plus();

        double[] guess = {1.62, 0.33, -0.22, 0.47, -0.1, 0.4, -0.22};
        double mismatch = 1;
        for (int iteration = 0; iteration < 25; iteration++) {
            Waveform trial = model.evaluate(request(guess).withDerivatives());
            double[] strain = trial.plus();
            double[] residual = IntStream.range(0, strain.length)
                    .mapToDouble(i -> observed[i] - strain[i])
                    .toArray();
            List<double[]> slopes = Request.PARAMETERS.stream()
                    .map(name -> trial.derivative(name).plus())
                    .toList();
            var fisher = MatrixUtils.createRealMatrix(slopes.stream()
                    .map(a -> slopes.stream()
                            .mapToDouble(b -> noise.product(a, b))
                            .toArray())
                    .toArray(double[][]::new));
            var pull = MatrixUtils.createRealVector(slopes.stream()
                    .mapToDouble(slope -> noise.product(slope, residual))
                    .toArray());
            var damping = MatrixUtils.createRealIdentityMatrix(guess.length)
                    .scalarMultiply(10 * noise.product(residual, residual));
            guess = new LUDecomposition(fisher.add(damping))
                    .getSolver()
                    .solve(pull)
                    .add(MatrixUtils.createRealVector(guess))
                    .toArray();
            mismatch = noise.mismatch(strain, observed);
        }

        System.out.println(Request.PARAMETERS + " = " + Arrays.toString(guess) + ", with a mismatch of " + mismatch);
        if (!(MatrixUtils.createRealVector(guess).getLInfDistance(MatrixUtils.createRealVector(truth)) < 1e-6)) {
            throw new AssertionError("The binary was not recovered");
        }
    }

    private static Request request(double[] p) {
        return Request.of(p[0], Arrays.copyOfRange(p, 1, 4), Arrays.copyOfRange(p, 4, 7))
                .physical(70, 400)
                .observer(1, 0.7)
                .step(STEP);
    }
}
