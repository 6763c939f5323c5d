<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>angel</groupId>
    <artifactId>angel</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>maintainer</artifactId>
  <description>Carries each revision to friends, and theirs here.</description>

  <dependencies>
    <dependency>
      <groupId>software.amazon.awssdk</groupId>
      <artifactId>s3</artifactId>
      <version>2.59.7</version>
      <exclusions>
        <exclusion>
          <!-- For asynchronous calls, of which there are none. -->
          <groupId>software.amazon.awssdk</groupId>
          <artifactId>netty-nio-client</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>software.amazon.awssdk</groupId>
      <artifactId>apache5-client</artifactId>
      <version>2.59.7</version>
    </dependency>
    <dependency>
      <groupId>angel</groupId>
      <artifactId>peer-protocol</artifactId>
      <version>${project.version}</version>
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
</project>
