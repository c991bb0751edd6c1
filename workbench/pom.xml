<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.costate</groupId>
    <artifactId>costate-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>costate-workbench</artifactId>
  <description>Model files in; tables, parameter files and reports out</description>

  <properties>
    <module.name>dev.costate.workbench</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.costate</groupId>
      <artifactId>costate-training</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
