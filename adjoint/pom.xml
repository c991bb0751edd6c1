<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.costate</groupId>
    <artifactId>costate-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>costate-adjoint</artifactId>
  <description>Gradients of a solve</description>

  <properties>
    <module.name>dev.costate.adjoint</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.costate</groupId>
      <artifactId>costate-ode</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
