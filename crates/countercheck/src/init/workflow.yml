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

      # Put the URL of countercheck's git repository in the repository variable COUNTERCHECK_GIT.
      - name: Install countercheck
        env:
          COUNTERCHECK_GIT: ${{ vars.COUNTERCHECK_GIT }}
        run: cargo install --locked --git "${COUNTERCHECK_GIT:?set this repository variable}" countercheck

      - name: Test the counter
        run: countercheck test --time 5m

      - name: Keep the reports and findings
        if: always()
        uses: actions/upload-artifact@v6
        with:
          name: countercheck-out
          path: countercheck-out
