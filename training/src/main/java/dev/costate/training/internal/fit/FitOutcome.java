package dev.costate.training.internal.fit;

import dev.costate.ode.Parameters;
import dev.costate.training.Ending;
import dev.costate.training.FitResult;
import dev.costate.training.internal.data.Dataset;
import dev.costate.training.internal.residual.FittedCurves;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that a {@link FitResult} tells, and all that its page shows. */
public record FitOutcome(
        String modelName,
        Parameters parameters,
        Estimates estimates,
        List<Dataset> data,
        FittedCurves curves,
        List<FitResult.Residual> residuals,
        List<Ending> endings,
        List<String> warnings,
        @Nullable String failure) {}
