name: Test a model counter
description: >-
  Tests a counter, solver or sampler with countercheck. It annotates each finding, writes a
  step summary and uploads the findings. It needs a Linux runner with Rust.

inputs:
  counter:
    description: A profile, as NAME, NAME=PROGRAM or NAME@VERSION.
    required: false
  command:
    description: >-
      Any program that speaks the competition's formats, as 'PROGRAM ARGS {cnf}'. With neither this
      nor `counter`, the subjects are those of countercheck.toml, or else the built-in counter.
    required: false
  time:
    description: The time for the whole run.
    required: false
    default: 5m
  args:
    description: More arguments of `countercheck test`. Quotes group words; nothing is expanded.
    required: false
  artifact:
    description: The name of the artifact with the reports and findings, unique in the workflow.
    required: false
    default: countercheck-out

runs:
  using: composite
  steps:
    - name: Install countercheck
      shell: bash
      run: |
        cargo install --locked --root "$RUNNER_TEMP/countercheck" \
          --path "$GITHUB_ACTION_PATH/../../../crates/countercheck"

    - name: Run countercheck
      shell: bash
      env:
        COUNTER: ${{ inputs.counter }}
        COMMAND: ${{ inputs.command }}
        BUDGET: ${{ inputs.time }}
        ARGS: ${{ inputs.args }}
      run: |
        xargs --no-run-if-empty printf '%s\0' <<<"$ARGS" >"$RUNNER_TEMP/countercheck/args"
        mapfile -d '' args <"$RUNNER_TEMP/countercheck/args"
        "$RUNNER_TEMP/countercheck/bin/countercheck" test --time "$BUDGET" --out countercheck-out \
          ${COUNTER:+--counter "$COUNTER"} ${COMMAND:+--command "$COMMAND"} "${args[@]}"

    - name: Upload the findings
      if: always()
      uses: actions/upload-artifact@v6
      with:
        name: ${{ inputs.artifact }}
        path: countercheck-out
        overwrite: true
