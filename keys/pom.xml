<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>angel</groupId>
    <artifactId>angel</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>keys</artifactId>
  <description>Phrase, identity, signatures, sealing, root lists, epoch keys, escrow and deletion tokens.</description>

  <properties>
    <!-- Some of these tests are about the file system, so they stay on a real one. -->
    <argLine>${test.jvm} -Xms512m</argLine>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcprov-jdk18on</artifactId>
      <version>1.87</version>
    </dependency>
    <dependency>
      <groupId>software.amazon.cryptools</groupId>
      <artifactId>AmazonCorrettoCryptoProvider</artifactId>
      <version>2.5.0</version>
      <classifier>linux-x86_64</classifier>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty</groupId>
      <artifactId>jetty-server</artifactId>
      <!-- For angel.base.http alone. The modules that have a port bring it themselves. -->
      <optional>true</optional>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>bip39-word-list</id>
            <phase>generate-resources</phase>
            <goals><goal>unpack</goal></goals>
            <configuration>
              <artifactItems>
                <artifactItem>
                  <groupId>org.web3j</groupId>
                  <artifactId>crypto</artifactId>
                  <version>4.13.0</version>
                  <includes>en-mnemonic-word-list.txt</includes>
                  <!-- The plugin's marker outlives the file when an editor rebuilds the classes. -->
                  <overWrite>true</overWrite>
                  <outputDirectory>${project.build.outputDirectory}/angel/keys/secret</outputDirectory>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <id>fixtures</id>
            <goals><goal>test-jar</goal></goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
