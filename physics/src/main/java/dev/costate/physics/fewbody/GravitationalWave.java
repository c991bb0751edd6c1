package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Symbols;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * A plane wave, much longer than the system, which stretches it about its centre of mass. By default it travels along
 * z, with its plus polarisation along x and y.
 */
public final class GravitationalWave implements Force {
    /** Given G, c and the time t, names the phase, the angular frequency w and a factor size on both amplitudes. */
    private final UnaryOperator<Symbols> waveform;

    private final Expr plus;
    private final Expr cross;
    private Rotation direction = Rotation.NONE;
    private double referenceTime;
    private double begin = Double.NEGATIVE_INFINITY;
    private double end = Double.POSITIVE_INFINITY;

    private GravitationalWave(UnaryOperator<Symbols> waveform, Expr plus, Expr cross) {
        this.waveform = waveform;
        this.plus = plus;
        this.cross = cross;
    }

    /** The strains are plus cos(phase) and cross sin(phase). The phase is the given one at the reference time. */
    public static GravitationalWave steady(Expr plus, Expr cross, Expr angularFrequency, Expr phase) {
        return new GravitationalWave(
                s -> s.with("w", angularFrequency).with("start", phase).let("phase = start + w*t\nsize = 1"),
                plus,
                cross);
    }

    /**
     * The chirp of a circular binary, by the quadrupole formula. It ends at the last stable orbit of equal masses.
     *
     * @param plus with {@code cross}, factors on the strains: (1 + cos^2 i)/2 and cos i for an inclination i
     * @param angularFrequency of the wave, at the reference time
     * @param pace a factor on the rate at which the frequency rises
     */
    public static GravitationalWave chirp(
            Expr plus, Expr cross, Expr angularFrequency, Expr phase, Expr chirpMass, Expr distance, Expr pace) {
        return new GravitationalWave(
                s -> s.with("w0", angularFrequency)
                        .with("start", phase)
                        .with("Mc", chirpMass)
                        .with("d", distance)
                        .with("pace", pace)
                        .let("""
                T = G*Mc/c**3
                x = t*pace*256/5*T**(5/3)*(w0/2)**(8/3)
                last = (w0*T*2**(1/5)*6**1.5)**(8/3)
                left = max(1 - x, last)
                w = w0*left**(-3/8)
                phase = start + w0*t*noevent(where(abs(x) < 1e-4, 1 + x*(3/16 + x*11/128), 8/5*(1 - left**(5/8))/x))
                size = where(1 - x > last, 4*c*T/d*(T*w/2)**(2/3), 0)
                """),
                plus,
                cross);
    }

    public GravitationalWave turned(Rotation rotation) {
        return changed(copy -> copy.direction = rotation.times(direction));
    }

    /** Sets the reference time, and when the wave begins and ends, either of which may be infinite. */
    public GravitationalWave timed(double reference, double from, double until) {
        return changed(copy -> {
            copy.referenceTime = reference;
            copy.begin = from;
            copy.end = until;
        });
    }

    @Override
    public void apply(Bodies now) {
        Expr time = now.model().time();
        Symbols s = waveform.apply(new Symbols()
                .with("G", now.units().gravitation())
                .with("c", now.units().lightSpeed())
                .with("t", time.minus(referenceTime)));
        Expr size = s.of("-size*w**2/2");
        if (!Double.isInfinite(begin)) {
            size = where(time.atLeast(begin), size, constant(0));
        }
        if (!Double.isInfinite(end)) {
            size = where(time.atMost(end), size, constant(0));
        }
        Expr stretch = size.times(plus).times(s.of("cos(phase)"));
        Expr shear = size.times(cross).times(s.of("sin(phase)"));
        // The acceleration is linear in the position, so each orbit's vector feels it alone.
        for (Pair orbit : now.pairs(Coupling.HIERARCHICAL)) {
            Vec3 x = direction.inverse().apply(orbit.separation());
            orbit.accelerate(direction.apply(new Vec3(
                    stretch.times(x.x()).plus(shear.times(x.y())),
                    shear.times(x.x()).minus(stretch.times(x.y())),
                    constant(0))));
        }
    }

    private GravitationalWave changed(Consumer<GravitationalWave> change) {
        var copy = new GravitationalWave(waveform, plus, cross);
        copy.direction = direction;
        copy.referenceTime = referenceTime;
        copy.begin = begin;
        copy.end = end;
        change.accept(copy);
        return copy;
    }
}
