package dev.costate.benchmarks;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.physics.rigid.Mechanism;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;

/** Times a floating robot's forward dynamics, for one state and in lanes, and prints JSON. The arguments are a URDF file and the seconds to spend. */
public final class AtlasDynamics {
    private static final int CALLS = 1000;
    private static final Port INPUTS = new Port("positions, velocities and torques");
    private static final Port ACCELERATIONS = new Port("accelerations");

    private AtlasDynamics() {}

    public static void main(String[] args) {
        Mechanism robot = Mechanism.read(Path.of(args[0])).floating().withoutDamping();
        Vec q = Vec.of(robot.positionNames().stream().map(Functions::variable).toList());
        Vec v = Vec.of(robot.velocityNames().stream().map(Functions::variable).toList());
        Vec torques = v.map(unused -> variable("torque"));
        List<Expr> inputs = q.concat(v).concat(torques).toList();
        List<Expr> outputs = robot.at(q, v).forwardDynamics(torques, List.of()).toList();
        Map<String, Supplier<Object>> jobs = new LinkedHashMap<>();
        for (Lanes lanes : Lanes.values()) {
            double[] state = new Random(1)
                    .doubles(lanes.allocate(inputs.size()).length, -1, 1)
                    .toArray();
            Call call = new KernelBuilder(lanes)
                    .input(INPUTS, inputs)
                    .output(ACCELERATIONS, outputs)
                    .compile(lanes == Lanes.ONE ? KernelMode.SCALAR : KernelMode.VECTOR)
                    .bind(Bindings.of(INPUTS, state).with(ACCELERATIONS, lanes.allocate(outputs.size())));
            int all = Lanes.first(lanes.count());
            call.prepare(all);
            jobs.put(lanes.name(), () -> {
                for (int i = 0; i < CALLS; i++) {
                    call.run(all);
                }
                return CALLS * lanes.count();
            });
        }
        Stopwatch.print(jobs, args[1]);
    }
}
