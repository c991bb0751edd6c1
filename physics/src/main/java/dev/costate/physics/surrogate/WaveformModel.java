package dev.costate.physics.surrogate;

import dev.costate.physics.internal.hdf5.Hdf5;
import dev.costate.physics.surrogate.internal.files.SurrogateFiles;
import java.nio.file.Path;
import java.util.List;

/** A loaded waveform surrogate. It is immutable, and safe to share between threads. */
public sealed interface WaveformModel permits PrecessingModel, HybridModel {
    /**
     * The model is recognised by the file's contents. A bare name that is not in the working folder is looked for on
     * {@code LAL_DATA_PATH}.
     */
    static WaveformModel load(Path file) {
        return Hdf5.read(
                SurrogateFiles.locate(file), "a waveform model: NRSur7dq2, NRSur7dq4 or NRHybSur3dq8", root -> {
                    if (root.find("t_ds").isEmpty() && root.find("domain").isEmpty()) {
                        throw SurrogateFiles.unexpected(root, "a waveform model");
                    }
                    return root.find("t_ds").isPresent() ? new PrecessingModel(root) : new HybridModel(root);
                });
    }

    String name();

    /** All of its modes, those with negative m included. */
    List<Mode> modes();

    Waveform evaluate(Request request);

    /** Evaluates many requests on all cores, with the dynamics in lanes. */
    default List<Waveform> evaluate(List<Request> requests) {
        return requests.parallelStream().map(this::evaluate).toList();
    }
}
