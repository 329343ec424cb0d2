name: Nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  packaging:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    # The Slurm trial makes namespaces.
    container:
      image: rust:1.95-bookworm
      options: --init --privileged
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: .ci/run setup build workflows slurm dist install
        env:
          # In a container, the checkout belongs to another user.
          GIT_CONFIG_COUNT: 1
          GIT_CONFIG_KEY_0: safe.directory
          GIT_CONFIG_VALUE_0: "*"

  shard:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        part: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      # The action comes from the checkout, which also has the known findings in snapshots/.
      - uses: ./.github/actions/test-counter # zizmor: ignore[self-repository]
        with:
          counter: ganak
          time: 30m
          # The run's id is a seed that all shards share, and that is new each night.
          args: --seed ${{ github.run_id }} --shard ${{ matrix.part }}/${{ strategy.job-total }}
          artifact: shard-${{ matrix.part }}

  merge:
    needs: shard
    # A shard fails when it finds a fault, which is when the merge matters most.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v7
        with:
          pattern: shard-*
          path: shards
      - run: cargo xtask merge shards --out countercheck-out
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: countercheck-out
          path: countercheck-out
          overwrite: true
