name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  DOTNET_CLI_TELEMETRY_OPTOUT: 1
  DOTNET_NOLOGO: 1

defaults:
  run:
    shell: bash

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - name: The tag names this version
        run: grep --fixed-strings "<Version>${GITHUB_REF_NAME#v}</Version>" Directory.Build.props
      - uses: actions/setup-dotnet@v5
        with:
          global-json-file: global.json
      - run: deploy/archives.sh --out release
      - run: dotnet pack src/CounterfactualDensity.Cli --output release
      - run: dotnet pack src/CounterfactualDensity --output release
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: release

  try:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - {runtime: linux-x64, os: ubuntu-24.04}
          - {runtime: linux-arm64, os: ubuntu-24.04-arm}
          - {runtime: win-x64, os: windows-2025}
          - {runtime: osx-arm64, os: macos-15}
          - {runtime: osx-x64, os: macos-15-intel}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: release
      - name: Run the example from the archive
        env:
          RUNTIME: ${{ matrix.runtime }}
        run: |
          name=cfdensity-${GITHUB_REF_NAME#v}-$RUNTIME
          if [ -f "$name.zip" ]; then unzip -q "$name.zip"; else tar -xzf "$name.tar.gz"; fi
          cd "$name"
          bin/cfdensity run examples/shape.yaml
          test -s results/report.html

  image:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - run: docker build --file deploy/Dockerfile --tag cfdensity .
      - run: docker run --rm --volume "$PWD/examples:/examples:ro" cfdensity run /examples/shape.yaml

  # A draft, so that a person decides what is published.
  draft:
    needs: [try, image]
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: release
      - run: sha256sum -- * > "$RUNNER_TEMP/SHA256SUMS"
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --notes "" ./* "$RUNNER_TEMP/SHA256SUMS"
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
