package dev.costate.ode.internal.solve;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.common.Suggestions;
import dev.costate.ode.ModelException;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.Samples;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/** Computes a model's signals from stored states, at the parameters of one simulation. */
final class Signals {
    final Definition model;
    private final ForwardKernels kernels;
    private final double[] parameters;
    private final Map<String, Integer> indices = new LinkedHashMap<>();

    Signals(ForwardKernels kernels, double[] parameters) {
        this.kernels = kernels;
        this.parameters = parameters;
        model = kernels.model;
        model.stateNames().forEach(name -> indices.put(name, indices.size()));
        List<String> names = kernels.system.outputs.signals().names();
        for (int i = 0; i < names.size(); i++) {
            indices.put(names.get(i), states() + i);
        }
    }

    /** The number of rows that are stored. */
    int states() {
        return kernels.system.outputs.keptRows();
    }

    /** Counts the states first, and then the signals. */
    int indexOf(String name) {
        Integer index = indices.get(name);
        if (index == null && model.isStructured(name)) {
            throw new ModelException("'" + name + "' has the shape " + model.shape(name)
                    + "; read it with vector or matrix, or name an element such as '"
                    + model.elements(name).get(0) + "'");
        }
        if (index == null) {
            throw new ModelException(Suggestions.unknown("state or signal", name, indices.keySet()));
        }
        return index;
    }

    /** The function gives the time at which to evaluate each sample. */
    Samples evaluate(Samples states, IntToDoubleFunction times, double[] scenario) {
        int count = kernels.system.outputs.signals().size();
        double[] time = Lanes.ONE.allocate(1);
        double[] state = Lanes.ONE.allocate(states());
        double[] values = Lanes.ONE.allocate(count);
        Call call = kernel().bind(Bindings.of(Ports.SHARED, parameters)
                .with(Ports.FIXED, scenario)
                .with(Ports.TIME, time)
                .with(Ports.STATE, state)
                .with(Ports.RESULTS, values));
        call.prepare(1);
        Samples signals = new Samples(count, states.count());
        for (int i = 0; i < states.count(); i++) {
            time[Lanes.ORIGIN] = times.applyAsDouble(i);
            Lanes.ONE.write(states.values(), i * states(), states(), state, 0);
            call.run(1);
            int offset = signals.add(states.time(i));
            Lanes.ONE.read(values, 0, signals.values(), offset, count);
        }
        return signals;
    }

    /** The model keeps the kernel for later simulations. It is compiled only once a signal is read. */
    private Kernel kernel() {
        return model.compiled(kernels, Kernel.class, this::compile);
    }

    /** For one lane. {@link Ports#STATE} holds the stored rows, and {@link Ports#RESULTS} the signals. */
    private Kernel compile() {
        return kernels.system
                .kernel(Lanes.ONE)
                .input(Ports.STATE, kernels.system.variables.subList(0, states()))
                .output(Ports.RESULTS, kernels.system.outputs.signals().values())
                .compile(KernelMode.SCALAR);
    }
}
