<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.costate</groupId>
    <artifactId>costate-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>costate-autodiff</artifactId>
  <description>Expression graphs, their derivatives, and the kernels that run them</description>

  <properties>
    <module.name>dev.costate.autodiff</module.name>
    <!-- JDK 17 has no way to silence its warning about incubating modules, so warnings cannot be errors here. -->
    <maven.compiler.failOnWarning>false</maven.compiler.failOnWarning>
    <compiler.modules>jdk.incubator.vector</compiler.modules>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.costate</groupId>
      <artifactId>costate-common</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm</artifactId>
    </dependency>
    <dependency>
      <groupId>org.hipparchus</groupId>
      <artifactId>hipparchus-core</artifactId>
    </dependency>
  </dependencies>
</project>
