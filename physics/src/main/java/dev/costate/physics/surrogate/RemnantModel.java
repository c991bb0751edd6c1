package dev.costate.physics.surrogate;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.formats.FormatException;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.hdf5.Hdf5;
import dev.costate.physics.spin.BlackHoles;
import dev.costate.physics.surrogate.internal.dynamics.SpinsAtFitTime;
import dev.costate.physics.surrogate.internal.files.SurrogateFiles;
import dev.costate.physics.surrogate.internal.fits.FitCoordinates;
import dev.costate.physics.surrogate.internal.fits.FittedFunction;
import dev.costate.physics.surrogate.internal.fits.GaussianProcesses;
import dev.costate.physics.surrogate.internal.fits.ValidRange;
import dev.costate.physics.surrogate.internal.numerics.PointwiseFunction;
import dev.costate.physics.surrogate.internal.request.BinaryParameters;
import dev.costate.physics.surrogate.internal.request.WaveformInputs;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * NRSur7dq4Remnant or NRSur3dq8Remnant, of Varma and others, Physical Review Letters 122 (2019) 011101, from LALSuite's
 * file or surfinBH's. It is immutable, and safe to share between threads. The mass ratio is m1/m2, and may be below 1.
 */
public final class RemnantModel {
    static final String UNEVOLVED = "the coorbital frame at t = -100 M";

    /** The groups of a file that hold the fits of the mass, the spin and the kick. */
    private static final List<String> PRECESSING_GROUPS =
            List.of("mf", "chif/comp_0", "chif/comp_1", "chif/comp_2", "vf/comp_0", "vf/comp_1", "vf/comp_2");

    private static final List<String> ALIGNED_GROUPS = List.of("mf", "chifz", "vfx", "vfy");

    private final Path file;
    private final boolean precessing;
    private final ValidRange range;
    private final GaussianProcesses fits;
    private final PointwiseFunction coordinates;
    private final boolean unlimited;

    private RemnantModel(Path file, boolean precessing, GaussianProcesses fits, boolean unlimited) {
        this.file = file;
        this.precessing = precessing;
        this.fits = fits;
        this.unlimited = unlimited;
        range = precessing
                ? new ValidRange("NRSur7dq4Remnant", 4.01, 0.81, 6.01, 1)
                : new ValidRange("NRSur3dq8Remnant", 8, 0.81, 10.1, 0.91);
        coordinates = new PointwiseFunction(
                BinaryParameters.COUNT, p -> coordinates(p.get(0), Calculus.triple(p, 1), Calculus.triple(p, 4)));
    }

    /**
     * The model is recognised by the file's contents. A bare name that is not in the working folder is looked for on
     * {@code LAL_DATA_PATH}.
     */
    public static RemnantModel load(Path file) {
        Path found = SurrogateFiles.locate(file);
        return Hdf5.read(found, "a remnant model: NRSur7dq4Remnant or NRSur3dq8Remnant", root -> {
            if (root.find("mf").filter(Hdf5::isGroup).isEmpty()) {
                throw SurrogateFiles.unexpected(root, "a remnant model");
            }
            boolean precessing = root.find("chifz").isEmpty();
            List<String> groups = precessing ? PRECESSING_GROUPS : ALIGNED_GROUPS;
            return new RemnantModel(
                    found,
                    precessing,
                    new GaussianProcesses(root, groups.stream().map(root::get).toList(), precessing ? 7 : 3, true),
                    false);
        });
    }

    /** The same model, for any mass ratio and spins. */
    public RemnantModel unlimitedExtrapolation() {
        return new RemnantModel(file, precessing, fits, true);
    }

    public String name() {
        return range.name();
    }

    public boolean isPrecessing() {
        return precessing;
    }

    /** NRSur7dq4, from beside this model's file or from {@code LAL_DATA_PATH}. */
    public PrecessingModel findDynamics() {
        requirePrecessing();
        Path found = SurrogateFiles.onPath(
                        Stream.of(file.toAbsolutePath().resolveSibling("")), "NRSur7dq4_v1.0.h5", "NRSur7dq4.h5")
                .orElseThrow(
                        () -> new FormatException(
                                file.toString(),
                                "evolving the spins needs NRSur7dq4_v1.0.h5 or NRSur7dq4.h5, beside this file or on LAL_DATA_PATH"));
        if (WaveformModel.load(found) instanceof PrecessingModel model
                && model.name().equals("NRSur7dq4")) {
            return model;
        }
        throw new FormatException(found.toString(), "the file was expected to hold NRSur7dq4, and holds another model");
    }

    /** Predicts the remnant from spins in the coorbital frame at t = -100 M. */
    public Remnant predict(double q, double[] chi1, double[] chi2) {
        BinaryParameters binary = Request.of(q, chi1, chi2).inputs().binary();
        return predict(binary.isSwapped(), binary.point(), Rotation.NONE, UNEVOLVED);
    }

    /**
     * Predicts the remnant from spins at a gravitational-wave frequency in Hz, for a total mass in the Sun's. They are
     * evolved by post-Newtonian theory as far as needed, and then by the dynamics of NRSur7dq4.
     */
    public Remnant predict(
            double q, double[] chi1, double[] chi2, double mass, double frequency, PrecessingModel dynamics) {
        requirePrecessing();
        WaveformInputs inputs = Request.of(q, chi1, chi2)
                .physical(mass, 1)
                .referenceFrequency(frequency)
                .inputs();
        BinaryParameters binary = inputs.binary();
        var unused = range.check(binary.point(), unlimited);
        SpinsAtFitTime evolved = SpinsAtFitTime.evolve(
                dynamics, binary.point(), inputs.frequencies().referenceOmega());
        return predict(
                binary.isSwapped(), evolved.point(), evolved.frame(), "the coorbital frame at " + frequency + " Hz");
    }

    /**
     * The mass, the spin and the kick as seven expressions, from spins at t = -100 M. They can be differentiated once.
     * No range is checked.
     */
    public Vec estimate(BlackHoles binary) {
        BlackHoles holes = binary.heavierFirst();
        Expr side = where(binary.first().mass().lessThan(binary.second().mass()), constant(-1), constant(1));
        UnaryOperator<Vec3> turned =
                vector -> new Vec3(vector.x().times(side), vector.y().times(side), vector.z());
        Expr all = fits.apply(coordinates(
                        holes.first().mass().over(holes.second().mass()),
                        turned.apply(holes.first().spin()),
                        turned.apply(holes.second().spin()))
                .toList()
                .toArray(Expr[]::new));
        return transformed(allSeven(Vec.generate(fits.outputs(), all::get)), turned);
    }

    /** Evaluates the fits at a point with the heavier hole first, and turns the results into the caller's frame. */
    private Remnant predict(boolean swapped, double[] point, Rotation frame, String description) {
        if (!precessing) {
            requireAlignedRange(point);
        }
        List<String> warnings = range.check(point, unlimited);
        double[] x = coordinates.valueAt(point);
        double[] fitted = new double[fits.outputs()];
        fits.evaluate(x, FittedFunction.VALUE, fitted, 0);
        var halfTurn = new Rotation(constant(0), constant(0), constant(0), constant(1));
        Rotation turn = swapped ? halfTurn.times(frame) : frame;
        return new Remnant(
                Calculus.values(transformed(allSeven(Vec.constants(fitted)), turn::apply)),
                fits.errors(x)
                        .map(errors -> Calculus.values(allSeven(Vec.constants(errors))))
                        .orElse(null),
                description,
                warnings);
    }

    /** The aligned model may be extrapolated in the spins only up to a lower mass ratio. */
    private void requireAlignedRange(double[] point) {
        range.requireAligned(point);
        double spin = Math.max(Math.abs(point[3]), Math.abs(point[6]));
        if (!unlimited && point[0] > 9.1 && spin > range.trainedSpin()) {
            throw new ModelException(name() + " allows spins up to " + range.trainedSpin()
                    + " beyond the mass ratio 9.1, unless extrapolation is unlimited");
        }
    }

    private Vec coordinates(Expr q, Vec3 first, Vec3 second) {
        return precessing
                ? FitCoordinates.precessing(q, first, second)
                : FitCoordinates.aligned(q, first.z(), second.z());
    }

    /** All seven results. The aligned model's spin lies along z, and its kick in the plane. */
    private Vec allSeven(Vec results) {
        return precessing
                ? results
                : Vec.of(
                        results.get(0),
                        constant(0),
                        constant(0),
                        results.get(1),
                        results.get(2),
                        results.get(3),
                        constant(0));
    }

    private static Vec transformed(Vec results, UnaryOperator<Vec3> turn) {
        return Vec.of(results.get(0))
                .concat(turn.apply(Calculus.triple(results, 1)).toVec())
                .concat(turn.apply(Calculus.triple(results, 4)).toVec());
    }

    private void requirePrecessing() {
        if (!precessing) {
            throw new ModelException(
                    name() + " is for aligned spins, which do not evolve, so it takes no reference frequency");
        }
    }
}
