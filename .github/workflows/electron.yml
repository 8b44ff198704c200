# Runs the window's tests in real Electron, and builds the installers. This workflow has not yet been run.
name: Electron
on: [push, pull_request, workflow_dispatch]
permissions:
  contents: read

jobs:
  electron:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - name: Add the virtual sound card, and let Chromium's sandbox start
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends pulseaudio pulseaudio-utils libasound2-plugins xvfb
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: node main/setup/build.js --require-sound
      - run: node node_modules/electron/install.js
      - name: Playwright, in Electron
        if: runner.os == 'Linux'
        run: xvfb-run -a -s '-screen 0 1920x1080x24' npx playwright test
      - name: Playwright, in Electron, without the tests that need the virtual card
        if: runner.os != 'Linux'
        run: npx playwright test
      - name: Installers, unsigned
        if: ${{ !cancelled() }}
        run: npm run dist
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: 'false'
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: sweepbench-${{ runner.os }}
          path: |
            release/*.exe
            release/*.dmg
            release/*.AppImage
            test-results/
