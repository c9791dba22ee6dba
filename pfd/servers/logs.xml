<?xml version="1.0" encoding="UTF-8"?>
<!-- Each of Neo4j's two logs: at most 5 MB, and one older file. -->
<Configuration status="ERROR">
  <Appenders>
    <RollingFile name="File" fileName="@FILE@" filePattern="@FILE@.%i">
      <PatternLayout pattern="%d{ISO8601} %-5p %m%n"/>
      <SizeBasedTriggeringPolicy size="5 MB"/>
      <DefaultRolloverStrategy max="1"/>
    </RollingFile>
  </Appenders>
  <Loggers>
    <Root level="INFO">
      <AppenderRef ref="File"/>
    </Root>
  </Loggers>
</Configuration>
