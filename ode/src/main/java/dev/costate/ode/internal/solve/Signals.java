package dev.costate.ode.internal.solve;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Spelling;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.ModelException;
import dev.costate.ode.internal.model.Definition;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Computes a model's signals from stored states, at the parameters of one simulation. */
final class Signals {
    private final Definition model;
    private final double[] parameters;
    private final Map<String, Integer> indices = new LinkedHashMap<>();

    Signals(Definition model, double[] parameters) {
        this.model = model;
        this.parameters = parameters;
        for (List<String> names : List.of(model.stateNames(), model.signalNames())) {
            names.forEach(name -> indices.put(name, indices.size()));
        }
    }

    int states() {
        return model.states().size();
    }

    /** Counts the states first, and then the signals. */
    int indexOf(String name) {
        Integer index = indices.get(name);
        if (index == null) {
            throw new ModelException(Spelling.unknown("state or signal", name, indices.keySet()));
        }
        return index;
    }

    Samples evaluate(Samples states, double[] scenario) {
        Kernel kernel = model.compiled(
                Signals.class,
                Kernel.class,
                () -> model.kernel(Lanes.ONE)
                        .input(model.states())
                        .output(model.signals())
                        .compile(KernelMode.SCALAR));
        int count = model.signals().size();
        double[] time = Lanes.ONE.allocate(1);
        double[] state = Lanes.ONE.allocate(states());
        double[] values = Lanes.ONE.allocate(count);
        Call call = kernel.bind(parameters, scenario, time, state, values);
        call.prepare(1);
        Samples signals = new Samples(count, states.count());
        for (int i = 0; i < states.count(); i++) {
            time[Lanes.ORIGIN] = states.time(i);
            Lanes.ONE.write(states.values(), i * states(), states(), state, 0);
            call.run(1);
            int offset = signals.add(states.time(i));
            Lanes.ONE.read(values, 0, signals.values(), offset, count);
        }
        return signals;
    }
}
