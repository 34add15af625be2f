; `cargo xtask dist` defines BUNDLE (the bundles' name), VERSION, NUMERIC_VERSION, RELEASE (the folder
; to pack), INSTALLER (the file to write) and MANUAL (a file of install_manual and remove_manual).

Target amd64-unicode
!include LogicLib.nsh
!include MUI2.nsh
!include WinMessages.nsh
!include WordFunc.nsh

!define NAME "Chord Convolver"
!define CLAP "$COMMONFILES64\CLAP\${BUNDLE}.clap"
!define VST3 "$COMMONFILES64\VST3\${BUNDLE}.vst3"
!define COMMAND_FOLDER "$INSTDIR\bin"
!define APP_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\${NAME}"
!define ENVIRONMENT_KEY "System\CurrentControlSet\Control\Session Manager\Environment"

Name "${NAME} ${VERSION}"
BrandingText "${NAME} ${VERSION}"
OutFile "${INSTALLER}"
InstallDir "$PROGRAMFILES64\${NAME}"
InstallDirRegKey HKLM "${APP_KEY}" InstallLocation
RequestExecutionLevel admin
ManifestDPIAware true
SetCompressor /SOLID lzma
AllowSkipFiles off

VIProductVersion "${NUMERIC_VERSION}.0"
VIAddVersionKey ProductName "${NAME}"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey FileDescription "${NAME} installer"
VIAddVersionKey LegalCopyright "The ${NAME} developers, under the MIT licence"

!define MUI_COMPONENTSPAGE_NODESC
!define MUI_FINISHPAGE_TEXT "Have your DAW scan for plugins, and look for ${NAME} among the effects."
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A folder that is a junction is the user's own doing, and RMDir would remove it even when it is full.
!macro remove_if_empty folder
  StrCpy $2 "${folder}"
  System::Call "kernel32::GetFileAttributesW(w r2) i .r2"
  IntOp $2 $2 & 0x400 ; FILE_ATTRIBUTE_REPARSE_POINT
  ${If} $2 = 0
    RMDir "${folder}"
  ${EndIf}
!macroend

!include "${MANUAL}"

; Windows lets nothing replace code that is running, so this comes before the first change.
!macro wait_until_free file
  ${DoWhile} ${FileExists} "${file}"
    ClearErrors
    FileOpen $0 "${file}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
        "${file} is in use. Close your DAW, and try again." /SD IDCANCEL IDRETRY`
      SetErrorLevel 2
      Abort "${NAME} is in use, so nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

!macro wait_until_all_free
  !insertmacro wait_until_free "${CLAP}"
  !insertmacro wait_until_free "${VST3}\Contents\x86_64-win\${BUNDLE}.vst3"
  !insertmacro wait_until_free "${COMMAND_FOLDER}\chord-convolver.exe"
!macroend

; The CLAP and VST3 folders are shared, and stay. Where one is a junction to another disk, RMDir
; would remove it even when it is full.
!macro remove_bundles parent
  Delete "${parent}\CLAP\${BUNDLE}.clap"
  RMDir /r "${parent}\VST3\${BUNDLE}.vst3"
!macroend

; Puts the system's Path in $0, or nothing if it could not be changed and still fit in a string of
; NSIS's. Writing back a part of it would break other programs.
!macro read_path room
  ReadRegStr $0 HKLM "${ENVIRONMENT_KEY}" Path
  StrLen $1 ";$0;${room}"
  IntOp $1 $1 + 1
  ${If} $1 >= ${NSIS_MAX_STRLEN}
    StrCpy $0 ""
  ${EndIf}
!macroend

!macro write_path value
  WriteRegExpandStr HKLM "${ENVIRONMENT_KEY}" Path "${value}"
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

; Removes all that is in $INSTDIR by name, and takes the command off the Path.
!macro remove_program
  !insertmacro read_path ""
  ${WordReplace} ";$0;" ";${COMMAND_FOLDER};" ";" + $1
  ${If} $1 != ";$0;"
    StrCpy $1 $1 -1 1
    !insertmacro write_path $1
  ${EndIf}
  Delete "${COMMAND_FOLDER}\chord-convolver.exe"
  !insertmacro remove_if_empty "${COMMAND_FOLDER}"
  !insertmacro remove_manual
  Delete "$INSTDIR\uninstall.exe"
  !insertmacro remove_if_empty $INSTDIR
!macroend

Section
  !insertmacro wait_until_all_free
  ; The uninstaller of 0.2 removes the shared folders, so an upgrade does its work without it.
  ReadRegStr $R0 HKLM "${APP_KEY}" InstallLocation
  ${If} $R0 != ""
    Push $INSTDIR
    StrCpy $INSTDIR $R0
    !insertmacro remove_program
    Pop $INSTDIR
  ${EndIf}
  !insertmacro remove_bundles $COMMONFILES64
  ; Release 0.1 installed here, and a DAW that scans this folder would prefer the old copy.
  !insertmacro remove_bundles "$LOCALAPPDATA\Programs\Common"

  !insertmacro install_manual
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKLM "${APP_KEY}" DisplayName "${NAME}"
  WriteRegStr HKLM "${APP_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKLM "${APP_KEY}" Publisher "${NAME}"
  WriteRegStr HKLM "${APP_KEY}" InstallLocation $INSTDIR
  WriteRegStr HKLM "${APP_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKLM "${APP_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKLM "${APP_KEY}" NoModify 1
  WriteRegDWORD HKLM "${APP_KEY}" NoRepair 1
SectionEnd

Section "VST3 plugin"
  SetOutPath "${VST3}"
  File /r "${RELEASE}/${BUNDLE}.vst3/*"
SectionEnd

Section "CLAP plugin"
  SetOutPath "$COMMONFILES64\CLAP"
  File "${RELEASE}/${BUNDLE}.clap"
SectionEnd

Section "Command-line tool"
  SetOutPath "${COMMAND_FOLDER}"
  File "${RELEASE}/chord-convolver.exe"
  !insertmacro read_path "${COMMAND_FOLDER};"
  ${If} $0 == ""
    MessageBox MB_ICONINFORMATION \
      "The Path is too long for this installer to change. Add ${COMMAND_FOLDER} to it by hand." /SD IDOK
  ${Else}
    ${WordReplace} ";$0;" ";${COMMAND_FOLDER};" ";" + $1
    ${If} $1 == ";$0;"
      !insertmacro write_path "$0;${COMMAND_FOLDER}"
    ${EndIf}
  ${EndIf}
SectionEnd

; The user's presets are in %APPDATA%, and stay.
Section Uninstall
  !insertmacro wait_until_all_free
  !insertmacro remove_bundles $COMMONFILES64
  !insertmacro remove_program
  DeleteRegKey HKLM "${APP_KEY}"
SectionEnd
