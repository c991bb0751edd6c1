package dev.costate.ode.internal.method;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.RateKernel;
import dev.costate.ode.internal.step.Trajectory;
import dev.costate.ode.internal.tableau.Tableau;
import dev.costate.ode.internal.tableau.Weights;
import java.util.ArrayList;
import java.util.List;

/**
 * Compiles the arithmetic of a Runge-Kutta step for one system, so that it gets its scalar and SIMD code in the way that a model
 * does. Every kernel reads {@link #CLOCK}, {@link Ports#STATE} and {@link #SLOPES}.
 */
final class StepKernelBuilder {
    static final Port CLOCK = new Port("clock");
    static final Port SLOPES = new Port("slopes");
    static final Port STAGE_TIME = new Port("stage time");
    static final Port STAGE_STATE = new Port("stage state");
    static final Port NEXT = new Port("next state");
    static final Port TOLERANCES = new Port("tolerances");
    static final Port LAST_LOG_ERROR = new Port("last error");
    static final Port ERROR_CONTROL = new Port("error control");
    static final Port RECORD = new Port("record");

    final Tableau tableau;
    final Equations equations;
    final StepFormulas formulas;
    final Lanes lanes;
    final KernelMode mode;

    final RateKernel rates;

    StepKernelBuilder(Tableau tableau, Equations equations, List<RowGroup> groups, Lanes lanes, KernelMode mode) {
        this.tableau = tableau;
        this.equations = equations;
        this.lanes = lanes;
        this.mode = mode;
        rates = new RateKernel(equations, lanes, mode);
        Expr state = variable("state", equations.size());
        formulas = new StepFormulas(groups, variable("start"), variable("end"), variable("step"), state);
        for (int stage = 0; stage < tableau.stages().size(); stage++) {
            formulas.addSlope(variable("slopes", equations.size()));
        }
    }

    /** Compiles a kernel of the step on the back end of the rates, so that their calls can be joined. */
    Kernel compile(KernelBuilder kernel) {
        return kernel.compileBeside(rates.kernel, mode);
    }

    /** A kernel with the three common inputs. */
    KernelBuilder kernel() {
        return new KernelBuilder(lanes)
                .relaxed()
                .input(CLOCK, List.of(formulas.start, formulas.end, formulas.step))
                .input(Ports.STATE, formulas.state)
                .inputs(SLOPES, formulas.slopes);
    }

    /** For each stage after the first, the kernel that writes its {@link #STAGE_TIME} and {@link #STAGE_STATE}. */
    List<Kernel> stages() {
        List<Kernel> kernels = new ArrayList<>();
        for (int stage = 1; stage < tableau.stages().size(); stage++) {
            kernels.add(compile(kernel().output(STAGE_TIME, formulas.timeAt(tableau.nodes()[stage]))
                    .output(STAGE_STATE, formulas.advanced(tableau.stages().get(stage)))));
        }
        return kernels;
    }

    /** The kernel that writes the {@link #RECORD}, as a {@link Trajectory} stores it. */
    Kernel interpolant() {
        List<Expr> record = new ArrayList<>(List.of(formulas.start, constant(1).over(formulas.step)));
        record.addAll(formulas.advanced(tableau.powers().get(0)));
        for (Weights power : tableau.powers().subList(1, tableau.powers().size())) {
            record.addAll(formulas.increments(power));
        }
        return compile(kernel().output(RECORD, record));
    }

    /** The kernel that also reads {@link #NEXT}, {@link #TOLERANCES} and {@link #LAST_LOG_ERROR}, and writes {@link #ERROR_CONTROL}. */
    Kernel errorControl() {
        var control = new ErrorControl(tableau, formulas, equations.continuousRows());
        return compile(kernel().input(NEXT, control.next)
                .input(TOLERANCES, List.of(control.rtol, control.atol))
                .input(LAST_LOG_ERROR, control.lastLogError)
                .output(ERROR_CONTROL, control.results()));
    }
}
