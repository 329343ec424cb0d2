# On a pull request or a push, this fails only if the change made the counter wrong or slower.
# Each night it searches for longer, and reports every bug that is not accepted.
# The key `build` in countercheck.toml says how the counter is built.
name: countercheck

on:
  pull_request:
  push:
    branches: [THE-BRANCH]
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  countercheck:
    name: countercheck
    runs-on: ubuntu-24.04
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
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
          echo "$PWD/bin" >>"$GITHUB_PATH"

      # gdb shows where a crash happens. Add the packages that your build needs.
      - name: Install system packages
        run: command -v gdb || { sudo apt-get update -qq && sudo apt-get install -qq gdb; }

      - name: Get the cases that earlier searches kept
        uses: actions/cache/restore@v5
        with:
          path: countercheck-out/kept
          key: countercheck-kept-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: countercheck-kept-

      # A pull request is checked out as a merge, whose first parent is its base.
      - name: Test the pull request
        if: github.event_name == 'pull_request'
        run: countercheck test --time 5m --baseline git:HEAD^1

      # A first push or a forced one has no commit before it in this clone.
      - name: Test the push
        if: github.event_name == 'push'
        env:
          BEFORE: ${{ github.event.before }}
        run: |
          git cat-file -e "$BEFORE^{commit}" || BEFORE=$(git rev-list --max-count=2 --first-parent HEAD | tail -n 1)
          countercheck test --time 5m --baseline "git:$BEFORE"

      - name: Search for bugs
        if: github.event_name != 'pull_request' && github.event_name != 'push'
        run: countercheck test --time 1h --build

      # Add your counter's own checking macros here, such as -DSLOW_DEBUG.
      - name: Search with AddressSanitizer and UBSan
        if: always() && github.event_name != 'pull_request' && github.event_name != 'push'
        run: countercheck test --time 20m --build-with '-g -fsanitize=address,undefined' --out countercheck-out/sanitizers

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
