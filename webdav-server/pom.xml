<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>angel</groupId>
    <artifactId>angel</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>webdav-server</artifactId>
  <description>The owner's drive.</description>

  <properties>
    <milton.version>4.0.5.2500</milton.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>angel</groupId>
      <artifactId>resource-graph</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty.ee10</groupId>
      <artifactId>jetty-ee10-servlet</artifactId>
      <version>${jetty.version}</version>
    </dependency>
    <!-- Milton's own dependencies (mail, FTP, OAuth and more) serve only parts of it that the drive leaves out. -->
    <dependency>
      <groupId>io.milton</groupId>
      <artifactId>milton-server-ce</artifactId>
      <version>${milton.version}</version>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.milton</groupId>
      <artifactId>milton-api</artifactId>
      <version>${milton.version}</version>
    </dependency>
    <dependency>
      <groupId>com.github.lookfirst</groupId>
      <artifactId>sardine</artifactId>
      <version>5.13</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>angel</groupId>
      <artifactId>keys</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>angel</groupId>
      <artifactId>resource-graph</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- A test watches the temporary folder, so no other process may share it. The heap is the one we promise. -->
          <argLine>${test.jvm} -Djava.io.tmpdir="${project.build.directory}" -Xmx128m</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
