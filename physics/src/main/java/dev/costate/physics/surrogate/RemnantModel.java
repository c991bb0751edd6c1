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
import dev.costate.physics.internal.Hdf5;
import dev.costate.physics.spin.BlackHoles;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * NRSur7dq4Remnant or NRSur3dq8Remnant, of Varma and others, Physical Review Letters 122 (2019) 011101, from LALSuite's file or surfinBH's.
 * It is immutable, and safe to share between threads. The mass ratio is m1/m2, and may be below 1.
 */
public final class RemnantModel {
    static final String UNEVOLVED = "the coorbital frame at t = -100 M";

    private final Path file;
    private final boolean precessing;
    private final Validity validity;
    private final Gaussians fits;
    private final Pointwise features;
    private final boolean unlimited;

    private RemnantModel(Path file, boolean precessing, Gaussians fits, boolean unlimited) {
        this.file = file;
        this.precessing = precessing;
        this.fits = fits;
        this.unlimited = unlimited;
        validity = precessing
                ? new Validity("NRSur7dq4Remnant", 4.01, 0.81, 6.01, 1)
                : new Validity("NRSur3dq8Remnant", 8, 0.81, 10.1, 0.91);
        features = new Pointwise(
                Polynomials.VARIABLES, p -> features(p.get(0), Calculus.triple(p, 1), Calculus.triple(p, 4)));
    }

    /** As {@link WaveformModel#load}. */
    public static RemnantModel load(Path file) {
        Path found = ModelFiles.locate(file);
        return Hdf5.read(found, "a remnant model: NRSur7dq4Remnant or NRSur3dq8Remnant", root -> {
            if (root.find("mf").filter(Hdf5::isGroup).isEmpty()) {
                throw ModelFiles.unexpected(root, "a remnant model");
            }
            boolean precessing = root.find("chifz").isEmpty();
            Stream<String> groups = precessing
                    ? Stream.concat(
                            Stream.of("mf"),
                            Stream.of("chif", "vf")
                                    .flatMap(name -> Stream.of(0, 1, 2).map(i -> name + "/comp_" + i)))
                    : Stream.of("mf", "chifz", "vfx", "vfy");
            return new RemnantModel(
                    found,
                    precessing,
                    new Gaussians(root, groups.map(root::get).toList(), precessing ? 7 : 3, true),
                    false);
        });
    }

    /** The same model, for any mass ratio and spins. */
    public RemnantModel unlimitedExtrapolation() {
        return new RemnantModel(file, precessing, fits, true);
    }

    public String name() {
        return validity.name();
    }

    public boolean isPrecessing() {
        return precessing;
    }

    /** NRSur7dq4, from beside this model's file or from {@code LAL_DATA_PATH}. */
    public PrecessingModel findDynamics() {
        requirePrecessing();
        Path found = ModelFiles.onPath(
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

    /** From spins in the coorbital frame at t = -100 M. */
    public Remnant predict(double q, double[] chi1, double[] chi2) {
        Request request = Request.of(q, chi1, chi2);
        return predict(request, request.directions()[0], Rotation.NONE, UNEVOLVED);
    }

    /** From spins at a gravitational-wave frequency in Hz, for a total mass in the Sun's. They are evolved by post-Newtonian theory as far as needed, and then by the dynamics of NRSur7dq4. */
    public Remnant predict(
            double q, double[] chi1, double[] chi2, double mass, double frequency, PrecessingModel dynamics) {
        requirePrecessing();
        Request request = Request.of(q, chi1, chi2).physical(mass, 1).referenceFrequency(frequency);
        var unused = validity.check(request.directions()[0], unlimited);
        LateSpins late = LateSpins.evolve(dynamics, request.directions()[0], request.omegas()[1]);
        return predict(request, late.point(), late.frame(), "the coorbital frame at " + frequency + " Hz");
    }

    /** The mass, the spin and the kick as seven expressions, from spins at t = -100 M. They can be differentiated once. No range is checked. */
    public Vec estimate(BlackHoles binary) {
        BlackHoles holes = binary.heavierFirst();
        Expr side = where(binary.first().mass().lessThan(binary.second().mass()), constant(-1), constant(1));
        UnaryOperator<Vec3> turned =
                vector -> new Vec3(vector.x().times(side), vector.y().times(side), vector.z());
        Expr all = fits.apply(features(
                        holes.first().mass().over(holes.second().mass()),
                        turned.apply(holes.first().spin()),
                        turned.apply(holes.second().spin()))
                .toList()
                .toArray(Expr[]::new));
        return transformed(spread(Vec.generate(fits.outputs(), all::get)), turned);
    }

    private Remnant predict(Request request, double[] point, Rotation frame, String description) {
        if (!precessing) {
            validity.requireAligned(point);
            if (!unlimited
                    && point[0] > 9.1
                    && Math.max(Math.abs(point[3]), Math.abs(point[6])) > validity.trainedSpin()) {
                throw new ModelException(name() + " allows spins up to " + validity.trainedSpin()
                        + " beyond the mass ratio 9.1, unless extrapolation is unlimited");
            }
        }
        List<String> warnings = validity.check(point, unlimited);
        double[][] x = features.at(new double[][] {point});
        Rotation turn = request.isSwapped()
                ? new Rotation(constant(0), constant(0), constant(0), constant(1)).times(frame)
                : frame;
        return new Remnant(
                Calculus.values(transformed(spread(Vec.constants(fits.along(x)[0])), turn::apply)),
                fits.errors(x[0])
                        .map(errors -> Calculus.values(spread(Vec.constants(errors))))
                        .orElse(null),
                description,
                warnings);
    }

    private Vec features(Expr q, Vec3 first, Vec3 second) {
        return precessing ? Features.precessing(q, first, second) : Features.aligned(q, first.z(), second.z());
    }

    /** All seven results. The aligned model's spin lies along z, and its kick in the plane. */
    private Vec spread(Vec results) {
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
