name: Test a model counter
description: >-
  Tests a counter, solver or sampler with countercheck. It annotates each finding, writes a
  step summary and uploads the findings. At a release's tag it downloads that release, and
  otherwise it builds from source, which needs Rust.

inputs:
  counter:
    description: A profile, as NAME, NAME=PROGRAM or NAME@VERSION.
    required: false
  command:
    description: >-
      Any program that speaks the competition's formats, as 'PROGRAM ARGS {cnf}'. With neither this
      nor `counter`, the subjects are those of countercheck.toml.
    required: false
  baseline:
    description: An earlier build of the program, or git:REV. With it, only what got wrong or slower fails.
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
      env:
        REPOSITORY: ${{ github.action_repository }}
        REF: ${{ github.action_ref }}
      run: |
        mkdir -p "$RUNNER_TEMP/countercheck/bin" && cd "$RUNNER_TEMP/countercheck"
        archive=countercheck-$(uname -s)-$(uname -m).tar.gz
        release=$GITHUB_SERVER_URL/$REPOSITORY/releases/download/$REF
        if [[ $REF ]] && curl -fsSL --remote-name-all "$release/$archive"{,.sha256}; then
          shasum -a 256 -c "$archive.sha256"
          tar -xzf "$archive" -C bin countercheck
        else
          cargo install --locked --root . --path "$GITHUB_ACTION_PATH/../../../crates/countercheck"
        fi

    - name: Run countercheck
      shell: bash
      env:
        COUNTER: ${{ inputs.counter }}
        COMMAND: ${{ inputs.command }}
        BASELINE: ${{ inputs.baseline }}
        BUDGET: ${{ inputs.time }}
        ARGS: ${{ inputs.args }}
      run: |
        # The bash of macOS has no mapfile.
        xargs -r printf '%s\0' <<<"$ARGS" >"$RUNNER_TEMP/countercheck/args"
        args=()
        while IFS= read -rd '' word; do args+=("$word"); done <"$RUNNER_TEMP/countercheck/args"
        "$RUNNER_TEMP/countercheck/bin/countercheck" test --time "$BUDGET" --out countercheck-out \
          ${COUNTER:+--counter "$COUNTER"} ${COMMAND:+--command "$COMMAND"} \
          ${BASELINE:+--baseline "$BASELINE"} "${args[@]}"

    - name: Upload the findings
      if: always()
      uses: actions/upload-artifact@v6
      with:
        name: ${{ inputs.artifact }}
        path: countercheck-out
        overwrite: true
