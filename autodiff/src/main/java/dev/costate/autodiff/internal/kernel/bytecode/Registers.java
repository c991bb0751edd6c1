package dev.costate.autodiff.internal.kernel.bytecode;

import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Numbered values in a generated method's locals, from {@code firstLocal} on. */
record Registers(MethodVisitor code, Type type, int firstLocal) {
    void push(int register) {
        code.visitVarInsn(type.getOpcode(Opcodes.ILOAD), firstLocal + register * type.getSize());
    }

    void assign(int register) {
        code.visitVarInsn(type.getOpcode(Opcodes.ISTORE), firstLocal + register * type.getSize());
    }
}
