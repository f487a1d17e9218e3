; The Windows installer. bundle_windows.py defines VERSION, FILES (the folder to pack) and OUT.
; It installs for one user, so it needs no administrator.
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor lzma

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define NAME "Edmond Desk"
!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\EdmondDesk"
!define ICON "$INSTDIR\program\edmond-desk.ico"
!define MUI_ICON "${FILES}/program/edmond-desk.ico"
!define MUI_UNICON "${MUI_ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs ${NAME} ${VERSION} for you, or upgrades the copy that you have.$\n$\nYour utility's records are not touched."
!define MUI_FINISHPAGE_TEXT "${NAME} is in the Start menu."
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your utility's records are left where they are."

Name "${NAME}"
OutFile "${OUT}"
BrandingText "${NAME} ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"
InstallDirRegKey HKCU "${LISTED}" InstallLocation
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "${NAME}"
VIAddVersionKey FileDescription "${NAME} installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright ""

!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse message
  MessageBox MB_ICONSTOP "${message}" /SD IDOK
  SetErrorLevel 2
  Quit
!macroend

; Windows lets nobody write to a program that is running.
!macro RefuseIfOpen file
  ${If} ${FileExists} "$INSTDIR\program\${file}"
    ClearErrors
    FileOpen $0 "$INSTDIR\program\${file}" a
    ${If} ${Errors}
      !insertmacro Refuse "${NAME} is open. Close it, then try again."
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

; Only our own folders, and only where we have installed: /D= can name a folder that holds other things.
!macro RemoveProgram
  !insertmacro RefuseIfOpen pythonw.exe
  !insertmacro RefuseIfOpen python.exe
  ${If} ${FileExists} "$INSTDIR\command\edmond-desk.cmd"
    RMDir /r "$INSTDIR\program"
    RMDir /r "$INSTDIR\licenses"
    ; As the first release spelled them.
    RMDir /r "$INSTDIR\licences"
    Delete "$SMPROGRAMS\${NAME}\${NAME} licences.lnk"
    RMDir /r "$INSTDIR\command"
  ${EndIf}
!macroend

Function .onInit
  ${IfNot} ${AtLeastWin10}
    !insertmacro Refuse "${NAME} needs Windows 10 or later."
  ${EndIf}
FunctionEnd

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${FILES}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"

  SetOutPath "$PROFILE" ; Where the shortcuts start.
  CreateDirectory "$SMPROGRAMS\${NAME}"
  CreateShortcut "$SMPROGRAMS\${NAME}\${NAME}.lnk" "$INSTDIR\program\pythonw.exe" \
    '-I "$INSTDIR\program\window.pyw"' "${ICON}"
  CreateShortcut "$SMPROGRAMS\${NAME}\${NAME} commands.lnk" "$SYSDIR\cmd.exe" \
    '/k set "PATH=$INSTDIR\command;%PATH%" && edmond-desk --help'
  CreateShortcut "$SMPROGRAMS\${NAME}\${NAME} licenses.lnk" "$INSTDIR\licenses"

  WriteRegStr HKCU "${LISTED}" DisplayName "${NAME}"
  WriteRegStr HKCU "${LISTED}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTED}" DisplayIcon "${ICON}"
  WriteRegStr HKCU "${LISTED}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${LISTED}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${LISTED}" NoModify 1
  WriteRegDWORD HKCU "${LISTED}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$SMPROGRAMS\${NAME}\${NAME}*.lnk"
  RMDir "$SMPROGRAMS\${NAME}"
  DeleteRegKey HKCU "${LISTED}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
SectionEnd
