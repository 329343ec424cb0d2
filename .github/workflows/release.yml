# A tag such as v0.1.0 becomes a release, with a wheel, an archive and their checksums for each system.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    # The macOS build is untried, so a release goes out without it if it fails.
    continue-on-error: ${{ matrix.system == 'macos-15' }}
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, macos-15]
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Build both, and test Ganak with each
        if: runner.os == 'Linux'
        run: bash .ci/dist release
      - if: runner.os != 'Linux'
        run: cargo xtask dist
      - uses: actions/upload-artifact@v6
        with:
          name: dist-${{ matrix.system }}
          path: target/dist

  attach:
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    permissions:
      contents: write # to create the release
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: dist-*
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
