# Puts the folder of the `sweepbench` command on the PATH of all users, and takes it off again.
!include LogicLib.nsh
!include WinMessages.nsh
!include WordFunc.nsh

!define ENVIRONMENT_KEY "SYSTEM\CurrentControlSet\Control\Session Manager\Environment"

# Writes the PATH without our folder, followed by `suffix`.
!macro rewritePath suffix
  Push $0
  Push $1
  ReadRegStr $0 HKLM "${ENVIRONMENT_KEY}" "Path"
  StrLen $1 "$0;$INSTDIR\bin;"
  IntOp $1 $1 + 2
  # NSIS has a longest string, and reads a longer one as empty. Writing that back would destroy the PATH.
  ${If} $0 == ""
  ${OrIf} $1 >= ${NSIS_MAX_STRLEN}
    MessageBox MB_OK "The PATH is too long to change here. The sweepbench command is in $INSTDIR\bin." /SD IDOK
  ${Else}
    ${WordReplace} "$0;" ";$INSTDIR\bin;" ";" "+" $0
    StrCpy $0 $0 -1
    WriteRegExpandStr HKLM "${ENVIRONMENT_KEY}" "Path" "$0${suffix}"
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=5000
  ${EndIf}
  Pop $1
  Pop $0
!macroend

!macro customInstall
  !insertmacro rewritePath ";$INSTDIR\bin"
!macroend

!macro customUnInstall
  !insertmacro rewritePath ""
!macroend
