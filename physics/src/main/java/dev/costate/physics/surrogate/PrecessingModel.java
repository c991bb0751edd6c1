package dev.costate.physics.surrogate;

import dev.costate.ode.Run;
import dev.costate.physics.internal.hdf5.Hdf5;
import dev.costate.physics.surrogate.internal.dynamics.FrameDynamics;
import dev.costate.physics.surrogate.internal.fits.DynamicsFits;
import dev.costate.physics.surrogate.internal.fits.ValidRange;
import dev.costate.physics.surrogate.internal.request.WaveformInputs;
import dev.costate.physics.surrogate.internal.waveforms.PrecessingWaveforms;
import dev.costate.physics.surrogate.internal.waveforms.Strains;
import java.util.List;
import java.util.stream.IntStream;

/**
 * NRSur7dq2, of Blackman and others, Physical Review D 96 (2017) 024058, or NRSur7dq4, of Varma and others, Physical
 * Review Research 1 (2019) 033015.
 */
public final class PrecessingModel implements WaveformModel {
    private final ValidRange range;
    private final FrameDynamics dynamics;
    private final PrecessingWaveforms waveforms;

    PrecessingModel(Hdf5 file) {
        boolean is7dq4 = file.get("ds_node_0").find("chiA_bVecIndices").isEmpty();
        range = is7dq4
                ? new ValidRange("NRSur7dq4", 4.01, 0.81, 6.01, 1)
                : new ValidRange("NRSur7dq2", 2.01, 0.81, 3.01, 1);
        dynamics = new FrameDynamics(new DynamicsFits(file), is7dq4);
        waveforms = new PrecessingWaveforms(file, dynamics);
    }

    @Override
    public String name() {
        return range.name();
    }

    @Override
    public List<Mode> modes() {
        return PrecessingWaveforms.MODES;
    }

    /**
     * The dynamics at the model's nodes, with t in M and the heavier hole first. The states are the coprecessing
     * frame's quat_0 to quat_z, the orbital phase, and chi1_x to chi2_z in that frame; omega is a signal.
     */
    public Run dynamics(Request request) {
        WaveformInputs inputs = request.inputs();
        var unused = checkRange(inputs);
        return dynamics.run(List.of(inputs), false).get(0);
    }

    @Override
    public Waveform evaluate(Request request) {
        WaveformInputs inputs = request.inputs();
        List<String> warnings = checkRange(inputs);
        List<Run> runs = dynamics.run(List.of(inputs), inputs.binary().differentiated());
        return Waveform.of(inputs, waveforms.strains(inputs, runs), warnings);
    }

    @Override
    public List<Waveform> evaluate(List<Request> requests) {
        List<WaveformInputs> all = requests.stream().map(Request::inputs).toList();
        if (all.isEmpty() || all.stream().anyMatch(inputs -> inputs.binary().differentiated())) {
            return WaveformModel.super.evaluate(requests);
        }
        List<List<String>> warnings = all.stream().map(this::checkRange).toList();
        List<Run> runs = dynamics.run(all, false);
        return IntStream.range(0, runs.size())
                .parallel()
                .mapToObj(i -> {
                    Strains strains = waveforms.strains(all.get(i), List.of(runs.get(i)));
                    return Waveform.of(all.get(i), strains, warnings.get(i));
                })
                .toList();
    }

    private List<String> checkRange(WaveformInputs inputs) {
        return range.check(inputs.binary().point(), inputs.unlimited());
    }
}
