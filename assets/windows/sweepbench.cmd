@echo off
rem The `sweepbench` command of the installed app. It runs the command line in the Node inside Electron.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\Sweepbench.exe" "%~dp0..\resources\app.asar.unpacked\dist\main\cli.js" %*
exit /b %errorlevel%
