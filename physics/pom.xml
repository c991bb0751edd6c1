<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.costate</groupId>
    <artifactId>costate-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>costate-physics</artifactId>
  <description>Ready-made physical models</description>

  <properties>
    <module.name>dev.costate.physics</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.costate</groupId>
      <artifactId>costate-adjoint</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.costate</groupId>
      <artifactId>costate-controllers</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.costate</groupId>
      <artifactId>costate-formats</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <!-- A release that has a build for a plain script element. -->
      <groupId>org.webjars.npm</groupId>
      <artifactId>three</artifactId>
      <version>0.155.0</version>
    </dependency>
    <dependency>
      <groupId>io.jhdf</groupId>
      <artifactId>jhdf</artifactId>
      <version>0.13.0</version>
    </dependency>
    <dependency>
      <groupId>org.hipparchus</groupId>
      <artifactId>hipparchus-fft</artifactId>
      <version>4.0.3</version>
    </dependency>
  </dependencies>
</project>
