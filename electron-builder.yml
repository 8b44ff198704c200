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
  - dist/native/**
  - assets/**
  - '!**/node_modules/**'
  - '!**/.stamp'
extraResources:
  - LICENSE
  - from: dist/NOTICES.md
    to: NOTICES.md

# The audio process, the analysis worker and PortAudio are loaded from real files.
asarUnpack:
  - dist/main/**
  - dist/native/**
# The addon is pure N-API, and `npm run build` has built it with our patch.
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
  target: [nsis, portable]
nsis:
  oneClick: false
  # NSIS registers a file type only in an install for all users, which suits a shared lab PC.
  perMachine: true
  allowToChangeInstallationDirectory: true

mac:
  target: dmg
  category: public.app-category.education
  entitlements: assets/entitlements.mac.plist
  entitlementsInherit: assets/entitlements.mac.plist
  extendInfo:
    NSMicrophoneUsageDescription: Sweepbench records a measuring microphone to calibrate headphones.

linux:
  target: AppImage
  category: Science
  executableName: sweepbench
