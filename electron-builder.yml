appId: org.sweepbench.workstation
productName: Sweepbench
directories:
  output: release
  buildResources: assets
icon: assets/icon.png

# Every library is bundled into dist/, so no node_modules ships, and with it no segfault-handler.
files:
  - dist/main/**
  - dist/renderer/**
  - assets/**
  - '!assets/windows'
  - '!**/node_modules/**'
extraResources:
  - LICENSE
  - from: dist/NOTICES.md
    to: NOTICES.md

# The audio process, the analysis worker, PortAudio and the `sweepbench` command need real files.
asarUnpack:
  - dist/**
  - assets/**
# The addon is pure N-API, and `npm run build` has put it in place.
npmRebuild: false

electronFuses:
  # child_process.fork, which starts the audio process, needs this one.
  runAsNode: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  # Flipping a fuse breaks the signature that Apple Silicon demands.
  resetAdHocDarwinSignature: true

fileAssociations:
  - ext: sweepbench
    name: Sweepbench session
    mimeType: application/x-sweepbench
    role: Editor

win:
  # From a PNG, electron-builder would first download a converter.
  icon: assets/windows/icon.ico
  target:
    - { target: nsis, arch: x64 }
    - { target: portable, arch: x64 }
  files: dist/native/win32-${arch}/**
  # In a folder of its own, since beside Sweepbench.exe the command would start that instead.
  extraFiles:
    - from: assets/windows/sweepbench.cmd
      to: bin/sweepbench.cmd
portable:
  # Each launch then unpacks into its own folder, and cannot delete that of another. electron-builder's
  # manual gives false for this, but its code takes true.
  unpackDirName: true
nsis:
  oneClick: false
  # NSIS registers a file type only in an install for all users, which suits a shared lab PC.
  perMachine: true
  allowToChangeInstallationDirectory: true
  include: assets/windows/installer.nsh

mac:
  target: dmg
  files: dist/native/darwin-${arch}/**
  category: public.app-category.education
  entitlements: assets/entitlements.mac.plist
  entitlementsInherit: assets/entitlements.mac.plist
  extendInfo:
    NSMicrophoneUsageDescription: Sweepbench records a measuring microphone to calibrate headphones.

linux:
  target: AppImage
  files: dist/native/linux-*/**
  category: Science
  executableName: sweepbench
