<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.costate</groupId>
    <artifactId>costate-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>costate-cli</artifactId>
  <description>The costate command</description>

  <properties>
    <module.name>dev.costate.cli</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.costate</groupId>
      <artifactId>costate-workbench</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.costate</groupId>
      <artifactId>costate-physics</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <!-- Without a logger, jHDF and Tablesaw complain on standard error. -->
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <version>2.0.18</version>
      <scope>runtime</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/version</directory>
        <filtering>true</filtering>
      </resource>
    </resources>
  </build>

  <profiles>
    <profile>
      <!-- Gathers the jars that the costate script puts on the class path. -->
      <id>launcher</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <executions>
              <execution>
                <phase>package</phase>
                <goals>
                  <goal>copy-dependencies</goal>
                </goals>
                <configuration>
                  <includeScope>runtime</includeScope>
                  <prependGroupId>true</prependGroupId>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
