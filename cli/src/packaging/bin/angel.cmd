@echo off
rem Runs Angel from the folder that it was unpacked into.
setlocal EnableExtensions DisableDelayedExpansion

set "ANGEL_JAVA=java.exe"
if defined JAVA_HOME set "ANGEL_JAVA=%JAVA_HOME:"=%\bin\java.exe"
if exist "%ANGEL_JAVA%" goto found
where /q java.exe || goto missing
set "ANGEL_JAVA=java.exe"

:found
rem The serial collector keeps the footprint small, but Java refuses to be given two.
set "ANGEL_COLLECTOR=-XX:+UseSerialGC"
if defined ANGEL_OPTS set ANGEL_OPTS | findstr /r "Use.*GC" >nul && set "ANGEL_COLLECTOR="
"%ANGEL_JAVA%" "@%~dp0..\lib\jvm.options" %ANGEL_COLLECTOR% "-Dangel.launcher=%~f0" %ANGEL_OPTS% -jar "%~dp0..\lib\angel.jar" %*
exit /b %ERRORLEVEL%

:missing
echo Angel needs Java 17 or later, which was not found: install it and try again. 1>&2
exit /b 1
