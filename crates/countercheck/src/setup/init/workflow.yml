# On a pull request, this fails only if the change made the counter wrong or slower.
# Each night it searches for longer, and reports every bug that is not accepted.
name: countercheck

on:
  pull_request:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  # How to build the counter, and the file that this makes. Both start from the repository's root.
  BUILD: THE-BUILD
  PROGRAM: THE-PROGRAM

jobs:
  countercheck:
    name: countercheck
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      # A pull request is checked out as a merge, whose first parent is its base.
      - uses: actions/checkout@v6
        with:
          fetch-depth: 2
          submodules: recursive
          persist-credentials: false

      # This takes the latest release, and builds from source where there is none for this machine.
      - name: Install countercheck
        env:
          SOURCE: URL-OF-COUNTERCHECK
        run: |
          mkdir -p "$RUNNER_TEMP/countercheck/bin" && cd "$RUNNER_TEMP/countercheck"
          archive=countercheck-$(uname -s)-$(uname -m).tar.gz
          if curl -fsSL --remote-name-all "$SOURCE/releases/latest/download/$archive"{,.sha256}; then
            shasum -a 256 -c "$archive.sha256"
            tar -xzf "$archive" -C bin countercheck
          else
            cargo install --locked --root . --git "$SOURCE" countercheck
          fi

      # gdb shows where a crash happens. Add the packages that your build needs.
      - name: Install system packages
        run: command -v gdb || { sudo apt-get update -qq && sudo apt-get install -qq gdb; }

      - name: Build the change
        run: bash -ec "$BUILD"

      - name: Name the base
        id: base
        if: github.event_name == 'pull_request'
        run: |
          commit=$(git rev-parse HEAD^1)
          echo "key=countercheck-base-$commit-$(git hash-object --stdin <<<"$BUILD")" >>"$GITHUB_OUTPUT"

      - name: Look for a build of the base
        id: cached
        if: github.event_name == 'pull_request'
        uses: actions/cache/restore@v5
        with:
          path: ${{ runner.temp }}/base
          key: ${{ steps.base.outputs.key }}

      - name: Build the base
        id: built
        if: github.event_name == 'pull_request' && steps.cached.outputs.cache-hit != 'true'
        run: |
          git worktree add --detach "$RUNNER_TEMP/base" HEAD^1 && cd "$RUNNER_TEMP/base"
          if git submodule update --init --recursive && bash -ec "$BUILD"; then
            echo "done=true" >>"$GITHUB_OUTPUT"
          else
            cd .. && rm -rf base
          fi

      - name: Keep the build of the base
        if: steps.built.outputs.done == 'true'
        uses: actions/cache/save@v5
        with:
          path: ${{ runner.temp }}/base
          key: ${{ steps.base.outputs.key }}

      - name: Get the cases that earlier searches kept
        uses: actions/cache/restore@v5
        with:
          path: countercheck-out/kept
          key: countercheck-kept-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: countercheck-kept-

      - name: Test the counter
        run: |
          PATH=$RUNNER_TEMP/countercheck/bin:$PATH
          if [[ $GITHUB_EVENT_NAME != pull_request ]]; then
            countercheck test --time 1h
          elif [[ -f $RUNNER_TEMP/base/$PROGRAM ]]; then
            countercheck test --time 5m --baseline "$RUNNER_TEMP/base/$PROGRAM"
          else
            echo "::warning::The base commit could not be built, so its bugs fail this run too."
            countercheck test --time 5m
          fi

      - name: Keep this search's cases
        if: always()
        uses: actions/cache/save@v5
        with:
          path: countercheck-out/kept
          key: countercheck-kept-${{ github.run_id }}-${{ github.run_attempt }}

      - name: Keep the reports and findings
        if: always()
        uses: actions/upload-artifact@v6
        with:
          name: countercheck-out
          path: countercheck-out
