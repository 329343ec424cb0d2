# Tests the counter in countercheck.toml on every push and pull request.
name: countercheck

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  countercheck:
    name: countercheck
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false

      # EDIT THIS STEP: build or install the program that countercheck.toml names, for example
      #   cmake -B build && cmake --build build
      - name: Build the counter
        run: echo "This step builds nothing yet."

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

      - name: Test the counter
        run: $RUNNER_TEMP/countercheck/bin/countercheck test --time 5m

      - name: Keep the reports and findings
        if: always()
        uses: actions/upload-artifact@v6
        with:
          name: countercheck-out
          path: countercheck-out
