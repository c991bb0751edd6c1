<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.costate</groupId>
    <artifactId>costate-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>costate-common</artifactId>
  <description>What the engine and the file formats both need</description>
  <properties>
    <module.name>dev.costate.common</module.name>
  </properties>
</project>
