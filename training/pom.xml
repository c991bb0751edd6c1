<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.costate</groupId>
    <artifactId>costate-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>costate-training</artifactId>
  <description>Optimisers and policy training</description>

  <properties>
    <module.name>dev.costate.training</module.name>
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
  </dependencies>
</project>
