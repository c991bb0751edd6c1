package dev.costate.autodiff.internal.export;

import dev.costate.autodiff.Vec;
import java.util.List;

/** A function to be written: its results as expressions of its arguments, and the names of both. */
public record ExportedFunction(String name, List<String> inputs, List<String> outputs, Vec arguments, Vec results) {}
