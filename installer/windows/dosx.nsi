; The Windows installer. The build defines VERSION, FILES (the installed tree), REMOVALS, ICON and
; OUTPUT. Silent use: /S [/ALLUSERS] [/PATH] [/VERB] [/D=FOLDER]

Target amd64-unicode
Name "dosx ${VERSION}"
OutFile "${OUTPUT}"
SetCompressor zlib

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\dosx"
!define MULTIUSER_EXECUTIONLEVEL Highest
!define MULTIUSER_MUI
!define MULTIUSER_INSTALLMODE_COMMANDLINE
!define MULTIUSER_INSTALLMODE_DEFAULT_CURRENTUSER
!define MULTIUSER_INSTALLMODE_INSTDIR dosx
!define MULTIUSER_USE_PROGRAMFILES64
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_COMPONENTSPAGE_NODESC
!include MultiUser.nsh
!include MUI2.nsh
!include FileFunc.nsh
!include Sections.nsh

!insertmacro MULTIUSER_PAGE_INSTALLMODE
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; NSIS's own strings are too short to hold a PATH, so dosx edits it.
!macro change_path OPTIONS
  ${If} $MultiUser.InstallMode == AllUsers
    nsExec::ExecToLog '"$INSTDIR\dosx.exe" setup path --all-users ${OPTIONS}'
  ${Else}
    nsExec::ExecToLog '"$INSTDIR\dosx.exe" setup path ${OPTIONS}'
  ${EndIf}
  Pop $0
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

!macro add_verb KIND
  WriteRegStr SHCTX "Software\Classes\${KIND}\shell\dosx" "" "Run with dosx"
  WriteRegStr SHCTX "Software\Classes\${KIND}\shell\dosx\command" "" '"$INSTDIR\dosx.exe" -- "%1"'
!macroend

!macro remove_verb KIND
  DeleteRegKey SHCTX "Software\Classes\${KIND}\shell\dosx"
  DeleteRegKey /ifempty SHCTX "Software\Classes\${KIND}\shell"
  DeleteRegKey /ifempty SHCTX "Software\Classes\${KIND}"
!macroend

Section "dosx"
  SectionIn RO
  SetOutPath $INSTDIR
  File /r "${FILES}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" DisplayName dosx
  WriteRegStr SHCTX "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\dosx.exe"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" InstallLocation $INSTDIR
  WriteRegStr SHCTX "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr SHCTX "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
SectionEnd

Section /o "Add to PATH" path_section
  !insertmacro change_path ""
SectionEnd

Section /o '"Run with dosx" in Explorer' verb_section
  !insertmacro add_verb exefile
  !insertmacro add_verb comfile
SectionEnd

!macro select_by_option OPTION SECTION
  ClearErrors
  ${GetOptions} $1 ${OPTION} $0
  ${IfNot} ${Errors}
    !insertmacro SelectSection ${SECTION}
  ${EndIf}
!macroend

Function .onInit
  StrCpy $2 $INSTDIR
  !insertmacro MULTIUSER_INIT
  ${If} $2 != ""
    StrCpy $INSTDIR $2
  ${EndIf}
  ${GetParameters} $1
  !insertmacro select_by_option /PATH ${path_section}
  !insertmacro select_by_option /VERB ${verb_section}
FunctionEnd

Function un.onInit
  StrCpy $2 $INSTDIR
  !insertmacro MULTIUSER_UNINIT
  ReadRegStr $0 HKLM "${UNINSTALL_KEY}" InstallLocation
  ${If} $0 == $2
    Call un.MultiUser.InstallMode.AllUsers
  ${Else}
    Call un.MultiUser.InstallMode.CurrentUser
  ${EndIf}
  StrCpy $INSTDIR $2
FunctionEnd

!macro unhook_windows NAME
  ReadRegStr $0 HKLM "SOFTWARE\Microsoft\Windows NT\CurrentVersion\NtVdm64\${NAME}" MappedExeName
  ${If} $0 == "$INSTDIR\dosxw.exe"
    nsExec::ExecToLog '"$INSTDIR\dosx.exe" setup windows --undo'
    Pop $0
  ${EndIf}
!macroend

; Only what was installed goes, so a dosx.json in the folder stays.
Section Uninstall
  !insertmacro change_path --undo
  !insertmacro unhook_windows DOSX
  !insertmacro unhook_windows 00DOSX
  !insertmacro remove_verb exefile
  !insertmacro remove_verb comfile
  DeleteRegKey SHCTX "${UNINSTALL_KEY}"
  !include "${REMOVALS}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir $INSTDIR
SectionEnd
