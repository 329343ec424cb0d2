# Each night, this tests the counter of countercheck.toml on four machines and merges the results.
# Copy it into .github/workflows/, and fill in the variables under `env`.
name: countercheck on four machines

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  BUILD: make
  # The Debian packages that the build needs, and those with the libraries that the counter loads.
  BUILD_PACKAGES: ""
  RUN_PACKAGES: gdb
  # The repository that you got countercheck from.
  SOURCE: URL-OF-COUNTERCHECK

jobs:
  # Every shard must get the same build of the counter, and of countercheck.
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 1
          submodules: recursive
          persist-credentials: false
      - run: sudo apt-get update -qq && xargs sudo apt-get install -qq <<<"$BUILD_PACKAGES"
      - run: bash -ec "$BUILD"
      - run: cargo install --locked --root .tool --git "$SOURCE" countercheck
      # An artifact loses the right to execute a file, and an archive keeps it.
      - run: mkdir "$RUNNER_TEMP/built" && tar --exclude .git -cf "$RUNNER_TEMP/built/all.tar" . && mv "$RUNNER_TEMP/built" .built
      - uses: actions/upload-artifact@v6
        with:
          name: built
          path: .built
          include-hidden-files: true

  shard:
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        part: [1, 2, 3, 4]
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: built
      - run: sudo apt-get update -qq && xargs sudo apt-get install -qq <<<"$RUN_PACKAGES"
      # The run's id is a seed that all shards share, and that is new each night.
      - run: tar -xf all.tar && .tool/bin/countercheck test --time 30m --seed "$SEED" --shard "$SHARD"
        env:
          SEED: ${{ github.run_id }}
          SHARD: ${{ matrix.part }}/${{ strategy.job-total }}
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: shard-${{ matrix.part }}
          path: countercheck-out

  merge:
    needs: shard
    # A shard fails when it finds a bug, which is when the merge matters most.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: built
      - uses: actions/download-artifact@v7
        with:
          pattern: shard-*
          path: shards
      - run: tar -xf all.tar && .tool/bin/countercheck merge shards --out countercheck-out
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: countercheck-out
          path: countercheck-out
