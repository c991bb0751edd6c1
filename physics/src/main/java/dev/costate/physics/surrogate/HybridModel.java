package dev.costate.physics.surrogate;

import dev.costate.ode.ModelException;
import dev.costate.physics.internal.hdf5.Hdf5;
import dev.costate.physics.surrogate.internal.fits.ValidRange;
import dev.costate.physics.surrogate.internal.request.WaveformInputs;
import dev.costate.physics.surrogate.internal.waveforms.HybridWaveforms;
import java.util.Arrays;
import java.util.List;

/**
 * NRHybSur3dq8, of Varma and others, Physical Review D 99 (2019) 064045. It lies here because a sealed interface
 * permits only classes of its own package.
 */
final class HybridModel implements WaveformModel {
    private static final ValidRange RANGE = new ValidRange("NRHybSur3dq8", 8.01, 0.801, 10.01, 1);

    private final HybridWaveforms waveforms;

    HybridModel(Hdf5 file) {
        waveforms = new HybridWaveforms(file);
    }

    @Override
    public String name() {
        return RANGE.name();
    }

    @Override
    public List<Mode> modes() {
        return waveforms.modes();
    }

    @Override
    public Waveform evaluate(Request request) {
        WaveformInputs inputs = request.inputs();
        double[] point = inputs.binary().point();
        RANGE.requireAligned(point);
        if (!Arrays.equals(inputs.frame(), WaveformInputs.unturnedFrame())) {
            throw new ModelException(
                    name() + " does not precess, so it takes no initial quaternion or orbital phase; use phi_ref");
        }
        List<String> warnings = RANGE.check(point, inputs.unlimited());
        return Waveform.of(inputs, waveforms.strains(inputs), warnings);
    }
}
