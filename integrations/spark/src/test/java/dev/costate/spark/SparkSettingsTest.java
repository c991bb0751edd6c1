package dev.costate.spark;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SparkSettingsTest {
    @Test
    void executorsGetTheKernelsFlagsButNotThoseOfTheLaunchersHeap() {
        String flags = SparkSettings.forMaster("local[2]").get("spark.executor.extraJavaOptions");

        assertThat(flags)
                .contains("--add-modules", "OOB_CHECK", "MaxTrivialSize")
                .doesNotContain("#", "ObjectAlignment", "GCTimeRatio");
    }
}
