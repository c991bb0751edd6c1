package dev.costate.autodiff.internal.kernel;

import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.bytecode.BytecodeBackend;
import dev.costate.autodiff.internal.kernel.machine.MachineRoutine;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.x86.X86Backend;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What machine code promises besides its results. */
class MachineCodeTest {
    private static final Lanes LANES = Lanes.BLOCK;
    private static final Port INPUTS = new Port("inputs");
    private static final Port RESULTS = new Port("results");

    private final Expr x = variable("x", 3);
    private final KernelBuilder doubling =
            new KernelBuilder(LANES).input(INPUTS, x).output(RESULTS, x.plus(x));

    /** The kernel's own list of the processor's features says whether machine code is to be expected. */
    @BeforeEach
    void requireAProcessorThatWeWriteFor() throws IOException {
        Path description = Path.of("/proc/cpuinfo");
        assumeTrue(Files.exists(description) && System.getProperty("os.arch").equals("amd64"));
        List<String> features = List.of(Files.readString(description).split("\\s+"));
        assumeTrue(features.containsAll(List.of("avx2", "fma")));
        assertThat(Target.machineCode(LANES))
                .hasSize(features.containsAll(List.of("avx512f", "avx512dq", "avx512vl")) ? 2 : 1);
    }

    private static Target machineCode() {
        return Target.machineCode(LANES).get(0);
    }

    @Test
    void blocksAndLargeSingleRunsGetMachineCodeAndTinyOnesDoNot() {
        assumeTrue(System.getProperty("costate.backend") == null);
        Expr large = variable("large", 1000);
        var largeSingle = new KernelBuilder(Lanes.ONE).input(INPUTS, large).output(RESULTS, large.plus(1));
        var tinySingle = new KernelBuilder(Lanes.ONE).input(INPUTS, x).output(RESULTS, x.plus(1));
        assertThat(doubling.compile(KernelMode.AUTO).backend()).isInstanceOf(X86Backend.class);
        assertThat(doubling.compile(KernelMode.AUTO).isVector()).isTrue();
        assertThat(largeSingle.compile(KernelMode.AUTO).backend()).isInstanceOf(X86Backend.class);
        assertThat(tinySingle.compile(KernelMode.AUTO).backend()).isInstanceOf(BytecodeBackend.class);
    }

    @Test
    void anArrayThatIsOneElementShortIsRefusedBeforeAnythingIsWritten() {
        double[] results = new double[LANES.at(3, 0) - 1];
        double[] inputs = LANES.allocate(3);
        Arrays.fill(inputs, 1);
        Call call =
                machineCode().compile(doubling).bind(Bindings.of(INPUTS, inputs).with(RESULTS, results));
        assertThatThrownBy(() -> call.run(LANES.all())).hasMessageContaining("needs 54 elements, but has 53");
        CallSequence joined = new CallGroup().sequence(List.of(call, call));
        assertThatThrownBy(() -> joined.run(LANES.all())).hasMessageContaining("needs 54 elements, but has 53");
        assertThat(results).containsOnly(0);
    }

    @Test
    void anArrayThatIsNotBoundIsRefused() {
        Call call = machineCode().compile(doubling).bindFixed(Bindings.of(INPUTS, LANES.allocate(3)));
        assertThatThrownBy(() -> call.run(LANES.all())).hasMessageContaining("is not bound");
    }

    @Test
    void aKernelOfManyArraysRunsAndOneOfTooManyFallsBack() {
        for (int count : new int[] {15, 16, 40, 300}) {
            List<Expr> terms =
                    Stream.generate(() -> variable("term")).limit(count).toList();
            double[][] arrays = new double[count][LANES.at(1, 0)];
            for (int i = 0; i < count; i++) {
                Arrays.fill(arrays[i], i + 1);
            }
            var builder = new KernelBuilder(LANES)
                    .inputs(INPUTS, terms)
                    .output(RESULTS, terms.stream().reduce(Expr::plus).orElseThrow());
            Kernel kernel = builder.compile(KernelMode.AUTO, machineCode().backend());
            double[] sum = LANES.allocate(1);
            kernel.bind(Bindings.of(RESULTS, sum).withEach(INPUTS, arrays)).run(LANES.all());
            assertThat(sum[LANES.at(0, 15)]).isEqualTo(count * (count + 1) / 2.0);
            assertThat(kernel.backend() instanceof X86Backend).isEqualTo(count < 300);
        }
    }

    @Test
    void joinedCallsPassValuesThroughInternalArraysWhileTheCollectorMovesThem() {
        Kernel kernel = machineCode().compile(doubling);
        double[] first = LANES.allocate(3);
        double[] between = LANES.allocate(3);
        double[] last = LANES.allocate(3);
        var group = new CallGroup();
        group.internal(between);
        CallSequence one =
                group.sequence(List.of(kernel.bind(Bindings.of(INPUTS, first).with(RESULTS, between))));
        CallSequence two =
                group.sequence(List.of(kernel.bind(Bindings.of(INPUTS, between).with(RESULTS, last))));
        Arrays.fill(first, 3);
        one.run(LANES.all());
        System.gc();
        two.run(LANES.all());
        group.updateInternalArrays();
        assertThat(between[LANES.at(2, 15)]).isEqualTo(6);
        assertThat(last[LANES.at(2, 15)]).isEqualTo(12);
    }

    @Test
    void codeIsNotWritableAndIsUnmappedWithItsKernel() throws IOException, InterruptedException {
        long address = addressOfAKernelThatIsThenDropped();
        for (int attempt = 0; attempt < 500 && permissionsAt(address).equals("r-xp"); attempt++) {
            System.gc();
            Thread.sleep(10);
        }
        assertThat(permissionsAt(address)).isNotEqualTo("r-xp");
    }

    private long addressOfAKernelThatIsThenDropped() throws IOException {
        Kernel kernel = machineCode().compile(doubling);
        try {
            long address = ((MachineRoutine) kernel.code().body()[0]).code().address();
            assertThat(permissionsAt(address)).isEqualTo("r-xp");
            return address;
        } finally {
            Reference.reachabilityFence(kernel);
        }
    }

    @Test
    void theLibraryLeavesNoFileAndNoExecutableStack() throws IOException {
        List<String> mappings = Files.readAllLines(Path.of("/proc/self/maps"));
        assertThat(mappings.stream().filter(line -> line.matches(".*costate-\\w+\\.so.*")))
                .isNotEmpty()
                .allMatch(line -> line.endsWith("(deleted)") && !line.contains("rwx"));
        assertThat(mappings.stream().filter(line -> line.endsWith("[stack]"))).noneMatch(line -> line.contains("rwx"));
    }

    private static String permissionsAt(long address) throws IOException {
        for (String line : Files.readAllLines(Path.of("/proc/self/maps"))) {
            String[] fields = line.split("[- ]", 3);
            if (Long.parseUnsignedLong(fields[0], 16) <= address && address < Long.parseUnsignedLong(fields[1], 16)) {
                return fields[2].substring(0, 4);
            }
        }
        return "unmapped";
    }
}
