@echo off
rem Runs Costate's command line. Honours JAVA_HOME, JAVA_OPTS, and COSTATE_CLASSPATH for further jars.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "JARS=%~dp0..\lib\*"
if defined COSTATE_CLASSPATH set "JARS=%COSTATE_CLASSPATH%;%JARS%"
"%JAVA%" "@%~dp0..\lib\jvm.options" %JAVA_OPTS% -cp "%JARS%;" dev.costate.cli.Main %*
exit /b %ERRORLEVEL%
