name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    # The tests use Debian's solvers.
    container:
      image: rust:1.95-bookworm
      options: --init
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: .ci/run
        env:
          # In a container, the checkout belongs to another user.
          GIT_CONFIG_COUNT: 1
          GIT_CONFIG_KEY_0: safe.directory
          GIT_CONFIG_VALUE_0: "*"

  counters:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        counter: [builtin, ganak]
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: cargo xtask test-counters --counter "$COUNTER"
        env:
          COUNTER: ${{ matrix.counter }}
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: countercheck-out-${{ matrix.counter }}
          path: countercheck-out
          overwrite: true

  macos:
    runs-on: macos-15
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      # Our own counter, as a program, so that processes are started and watched.
      - uses: ./.github/actions/test-counter # zizmor: ignore[self-repository]
        with:
          command: ${{ runner.temp }}/countercheck/bin/countercheck count {cnf}
          time: 1m
          artifact: countercheck-out-macos
