package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.lang.invoke.MethodHandles;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** A generated {@link Routine}: a static {@code body(ports, lane)}, and a {@code run} that calls it for the active lanes. */
final class RoutineClass {
    /** The local of the body that holds the ports. */
    static final int PORTS = 0;

    /** The local of the body that holds the first lane to compute. */
    static final int LANE = 1;

    private static final String PARENT = Type.getInternalName(Routine.class);

    /** A hidden class must be named in the package of the class that defines it. */
    private static final String NAME = Type.getInternalName(RoutineClass.class) + "Generated";

    private static final String DESCRIPTOR = "([[DI)V";
    private static final int HOTSPOT_METHOD_LIMIT = 8000;
    private static final int CACHED_CLASSES = 4096;

    /** Keyed by bytecode, so that building a model again reuses code that the JVM has already compiled. */
    private static final Map<ByteBuffer, Routine> RECENT = new LinkedHashMap<>(64, 0.75f, true);

    private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
    private final MethodVisitor body;

    private final List<Double> constants = new ArrayList<>();

    /** Starts a class whose body computes {@code lanesPerCall} neighbouring lanes, which must be a power of two. */
    RoutineClass(Lanes lanes, int lanesPerCall) {
        writer.visit(Opcodes.V17, Opcodes.ACC_FINAL, NAME, null, PARENT, null);
        writeConstructor();
        writeRun(lanes, lanesPerCall);
        body = writer.visitMethod(Opcodes.ACC_STATIC, "body", DESCRIPTOR, null, null);
    }

    MethodVisitor body() {
        return body;
    }

    /** Pushes a constant by way of a static array of the class. */
    void pushFromArray(double constant) {
        body.visitFieldInsn(Opcodes.GETSTATIC, NAME, "CONSTANTS", "[D");
        body.visitIntInsn(Opcodes.SIPUSH, constants.size());
        body.visitInsn(Opcodes.DALOAD);
        constants.add(constant);
    }

    /**
     * Masks an index without changing it. Knowing its range, HotSpot folds offsets into addresses; and it does not see a
     * counted loop, of which it would compile three or more copies.
     */
    void mask(int local, int mask) {
        body.visitVarInsn(Opcodes.ILOAD, local);
        body.visitLdcInsn(mask);
        body.visitInsn(Opcodes.IAND);
        body.visitVarInsn(Opcodes.ISTORE, local);
    }

    /** Covers {@code count} indices, {@code stride} in each turn. The last turn moves back to end on the last index. */
    void loop(int local, int count, int stride, Runnable turn) {
        int last = count - stride;
        Label top = new Label();
        Label done = new Label();
        body.visitInsn(Opcodes.ICONST_0);
        body.visitVarInsn(Opcodes.ISTORE, local);
        body.visitLabel(top);
        mask(local, 2 * Integer.highestOneBit(count) - 1);
        turn.run();
        if (last > 0) {
            body.visitVarInsn(Opcodes.ILOAD, local);
            body.visitLdcInsn(last);
            body.visitJumpInsn(Opcodes.IF_ICMPGE, done);
            body.visitIincInsn(local, stride);
            if (count % stride != 0) {
                body.visitVarInsn(Opcodes.ILOAD, local);
                body.visitLdcInsn(last);
                body.visitMethodInsn(Opcodes.INVOKESTATIC, "java/lang/Math", "min", "(II)I", false);
                body.visitVarInsn(Opcodes.ISTORE, local);
            }
            body.visitJumpInsn(Opcodes.GOTO, top);
            body.visitLabel(done);
        }
    }

    /** Puts the array of a port in a local. */
    void fetchPort(int port, int local) {
        body.visitVarInsn(Opcodes.ALOAD, PORTS);
        body.visitLdcInsn(port);
        body.visitInsn(Opcodes.AALOAD);
        body.visitVarInsn(Opcodes.ASTORE, local);
    }

    /** Sets a local to a sum of multiples of others, which come in pairs of local and factor. */
    void setIndex(int target, int... localsAndFactors) {
        body.visitInsn(Opcodes.ICONST_0);
        for (int i = 0; i < localsAndFactors.length; i += 2) {
            int local = localsAndFactors[i];
            int factor = localsAndFactors[i + 1];
            if (factor != 0) {
                body.visitVarInsn(Opcodes.ILOAD, local);
                body.visitLdcInsn(factor);
                body.visitInsn(Opcodes.IMUL);
                body.visitInsn(Opcodes.IADD);
            }
        }
        body.visitVarInsn(Opcodes.ISTORE, target);
    }

    /** Code that pushes the array in one local, and the index in another plus an offset. */
    Runnable address(int array, int index, int offset) {
        return () -> {
            body.visitVarInsn(Opcodes.ALOAD, array);
            body.visitVarInsn(Opcodes.ILOAD, index);
            body.visitLdcInsn(offset);
            body.visitInsn(Opcodes.IADD);
        };
    }

    /** Ends the body, and loads the class. */
    Routine load() {
        Label end = new Label();
        body.visitLabel(end);
        if (end.getOffset() >= HOTSPOT_METHOD_LIMIT) {
            throw new IllegalStateException(
                    "Generated a method of " + end.getOffset() + " bytes, which the JVM would never compile");
        }
        finish(body);
        writeConstants();
        return define(writer.toByteArray());
    }

    private static synchronized Routine define(byte[] bytes) {
        ByteBuffer key = ByteBuffer.wrap(bytes);
        Routine routine = RECENT.get(key);
        if (routine == null) {
            try {
                routine = MethodHandles.lookup()
                        .defineHiddenClass(bytes, true)
                        .lookupClass()
                        .asSubclass(Routine.class)
                        .getDeclaredConstructor()
                        .newInstance();
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException("Cannot load generated code", e);
            }
            RECENT.put(key, routine);
            if (RECENT.size() > CACHED_CLASSES) {
                RECENT.remove(RECENT.keySet().iterator().next());
            }
        }
        return routine;
    }

    private void writeConstants() {
        if (constants.isEmpty()) {
            return;
        }
        writer.visitField(Opcodes.ACC_STATIC | Opcodes.ACC_FINAL, "CONSTANTS", "[D", null, null);
        MethodVisitor code = writer.visitMethod(Opcodes.ACC_STATIC, "<clinit>", "()V", null, null);
        code.visitIntInsn(Opcodes.SIPUSH, constants.size());
        code.visitIntInsn(Opcodes.NEWARRAY, Opcodes.T_DOUBLE);
        for (int i = 0; i < constants.size(); i++) {
            code.visitInsn(Opcodes.DUP);
            code.visitIntInsn(Opcodes.SIPUSH, i);
            code.visitLdcInsn(constants.get(i));
            code.visitInsn(Opcodes.DASTORE);
        }
        code.visitFieldInsn(Opcodes.PUTSTATIC, NAME, "CONSTANTS", "[D");
        finish(code);
    }

    private void writeConstructor() {
        MethodVisitor code = writer.visitMethod(0, "<init>", "()V", null, null);
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitMethodInsn(Opcodes.INVOKESPECIAL, PARENT, "<init>", "()V", false);
        finish(code);
    }

    /** A loop over set bits is not a counted loop, so HotSpot makes no unrolled copies of the body. */
    private void writeRun(Lanes lanes, int lanesPerCall) {
        int ports = 1;
        int active = 2;
        int lane = 3;
        MethodVisitor code = writer.visitMethod(Opcodes.ACC_PUBLIC, "run", DESCRIPTOR, null, null);
        if (lanes == Lanes.ONE) {
            code.visitVarInsn(Opcodes.ALOAD, ports);
            code.visitInsn(Opcodes.ICONST_0);
            code.visitMethodInsn(Opcodes.INVOKESTATIC, NAME, "body", DESCRIPTOR, false);
            finish(code);
            return;
        }
        Label top = new Label();
        Label done = new Label();
        code.visitLabel(top);
        code.visitVarInsn(Opcodes.ILOAD, active);
        code.visitJumpInsn(Opcodes.IFEQ, done);
        // The next call starts at the lowest active lane, rounded down: lane = lowest(active) & (count - lanesPerCall).
        code.visitVarInsn(Opcodes.ILOAD, active);
        code.visitMethodInsn(Opcodes.INVOKESTATIC, "java/lang/Integer", "numberOfTrailingZeros", "(I)I", false);
        code.visitLdcInsn(lanes.count() - lanesPerCall);
        code.visitInsn(Opcodes.IAND);
        code.visitVarInsn(Opcodes.ISTORE, lane);
        // The lanes of that call are then done: active &= -(1 << lanesPerCall) << lane.
        code.visitLdcInsn(-(1 << lanesPerCall));
        code.visitVarInsn(Opcodes.ILOAD, lane);
        code.visitInsn(Opcodes.ISHL);
        code.visitVarInsn(Opcodes.ILOAD, active);
        code.visitInsn(Opcodes.IAND);
        code.visitVarInsn(Opcodes.ISTORE, active);
        code.visitVarInsn(Opcodes.ALOAD, ports);
        code.visitVarInsn(Opcodes.ILOAD, lane);
        code.visitMethodInsn(Opcodes.INVOKESTATIC, NAME, "body", DESCRIPTOR, false);
        code.visitJumpInsn(Opcodes.GOTO, top);
        code.visitLabel(done);
        finish(code);
    }

    private static void finish(MethodVisitor code) {
        code.visitInsn(Opcodes.RETURN);
        code.visitMaxs(0, 0);
    }
}
