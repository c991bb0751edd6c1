package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.ExprNode;
import java.util.List;

/** The variables or results that lie in a port's rows, in order. */
public record PortContents(PortRole role, List<ExprNode> nodes) {}
