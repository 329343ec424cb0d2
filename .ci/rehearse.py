"""Runs the shell steps of GitHub workflows on this machine, with a short budget.

Usage: [GITHUB_EVENT_NAME=pull_request|push] [BEFORE=COMMIT] rehearse.py WORKFLOW_FILE...

It knows as much of Actions as our files use, and refuses the rest. Jobs run in the order written,
each in a new folder. The first step to fail ends the rehearsal.
The programs in stand-ins/ come first on PATH, so that nothing is built.
"""

from __future__ import annotations

import itertools
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

Node = dict[str, Any]
Context = dict[str, str]

STAND_INS = Path(__file__).resolve().parent / "stand-ins"
EVENT = os.environ.get("GITHUB_EVENT_NAME", "schedule")


def load(file: Path) -> Node:
    node: Node = yaml.safe_load(file.read_text())
    return node


def expand(values: Node, context: Context) -> Context:
    """Fills in each `${{ name }}`, which must exist."""

    def fill(found: re.Match[str]) -> str:
        return context[found[1]]

    expression = re.compile(r"\$\{\{\s*(.*?)\s*\}\}")
    return {key: expression.sub(fill, str(value)) for key, value in values.items()}


def holds(condition: str, context: Context) -> bool:
    """Evaluates a step's `if`: `always()`, or comparisons with text that `&&` joins."""
    for term in condition.split(" && "):
        if term != "always()":
            name, operator, text = term.split()
            if (context.get(name) == text.strip("'")) != {"==": True, "!=": False}[operator]:
                return False
    return True


def matrix(job: Node) -> Iterator[Context]:
    axes = job.get("strategy", {}).get("matrix", {})
    cells = list(itertools.product(*axes.values()))
    for cell in cells:
        context = {f"matrix.{axis}": str(value) for axis, value in zip(axes, cell)}
        yield context | {
            "strategy.job-total": str(len(cells)),
            "github.run_id": "1",
            "github.run_attempt": str(os.getpid()),
            "github.event_name": EVENT,
            "github.event.before": os.environ.get("BEFORE", "0" * 40),
        }


@dataclass
class Job:
    repository: Path
    workspace: Path
    artifacts: Path
    cache: Path

    def run(self, steps: list[Node], context: Context, env: Context) -> None:
        for step in steps:
            if not holds(step.get("if", "always()"), context):
                continue
            outputs = Path(env["RUNNER_TEMP"], "outputs")
            outputs.write_text("")
            step_env = env | expand(step.get("env", {}), context) | {"GITHUB_OUTPUT": str(outputs)}
            added = Path(env["GITHUB_PATH"]).read_text().splitlines()
            step_env["PATH"] = os.pathsep.join([*added, env["PATH"]])
            if "uses" in step:
                self.use(step["uses"], expand(step.get("with", {}), context), step_env)
            elif not step["run"].startswith(".ci/run"):  # That one is what started us.
                script = expand({"run": step["run"]}, context)["run"]
                print(f"--- {step.get('name', script)}", flush=True)
                shell = ["bash", "-eo", "pipefail", "-c", script]
                subprocess.run(shell, cwd=self.workspace, env=step_env, check=True)
            for line in outputs.read_text().splitlines():
                name, _, value = line.partition("=")
                context[f"steps.{step.get('id')}.outputs.{name}"] = value

    def use(self, action: str, inputs: Context, env: Context) -> None:
        name = action.partition("@")[0]
        path = self.workspace / inputs.get("path", "")
        if name.startswith("./"):
            self.run_composite(self.repository / name, inputs, env)
        elif name == "actions/checkout" and "fetch-depth" in inputs:
            depth = [f"--depth={inputs['fetch-depth']}"] if int(inputs["fetch-depth"]) else []
            source = [*depth, self.repository.as_uri()]
            subprocess.run(["git", "clone", "--quiet", *source, self.workspace], check=True)
        elif name == "actions/checkout":
            for entry in self.repository.iterdir():
                if entry.name not in ("target", "countercheck-out"):
                    (self.workspace / entry.name).symlink_to(entry)
        elif name == "actions/setup-python":
            pass  # The machine's own Python stands in.
        elif name == "actions/cache/save":
            if path.exists():
                shutil.copytree(path, self.cache / inputs["key"], symlinks=True)
        elif name == "actions/cache/restore":
            for kept in sorted(self.cache.glob(inputs.get("restore-keys", inputs["key"]) + "*"))[
                -1:
            ]:
                shutil.copytree(kept, path, symlinks=True)
        elif name == "actions/upload-artifact":
            shutil.copytree(path, self.artifacts / inputs["name"])
        elif name == "actions/download-artifact" and "name" in inputs:
            shutil.copytree(self.artifacts / inputs["name"], path, dirs_exist_ok=True)
        elif name == "actions/download-artifact":
            artifacts = list(self.artifacts.glob(inputs["pattern"]))
            for artifact in artifacts:
                folder = artifact.name if len(artifacts) > 1 else ""  # As the action does.
                shutil.copytree(artifact, path / folder)
        else:
            sys.exit(f"cannot rehearse {action}: teach it to {__file__}")

    def run_composite(self, folder: Path, inputs: Context, env: Context) -> None:
        action = load(folder / "action.yml")
        defaults = {name: str(spec.get("default", "")) for name, spec in action["inputs"].items()}
        if unknown := inputs.keys() - defaults.keys():
            sys.exit(f"{folder} has no input {', '.join(sorted(unknown))}")
        context = {f"inputs.{name}": value for name, value in {**defaults, **inputs}.items()}
        context |= {"github.action_repository": "owner/countercheck", "github.action_ref": "v0"}
        self.run(action["runs"]["steps"], context, {**env, "GITHUB_ACTION_PATH": str(folder)})


def rehearse(file: Path, scratch: Path) -> None:
    workflow = load(file)
    summary = scratch / "summary.md"
    for name, job in workflow["jobs"].items():
        for context in matrix(job):
            print(f"--- {file.name}, job {name}", flush=True)
            env = {
                **os.environ,
                **expand({**workflow.get("env", {}), **job.get("env", {})}, context),
                "PATH": f"{STAND_INS}{os.pathsep}{os.environ['PATH']}",
                "GITHUB_ACTIONS": "true",
                "GITHUB_EVENT_NAME": EVENT,
                "GITHUB_STEP_SUMMARY": str(summary),
                "RUNNER_TEMP": tempfile.mkdtemp(dir=scratch),
            }
            context["runner.temp"] = env["RUNNER_TEMP"]
            workspace = Path(tempfile.mkdtemp(dir=scratch))
            cache = scratch / "cache"
            env["GITHUB_PATH"] = str(Path(env["RUNNER_TEMP"], "path"))
            Path(env["GITHUB_PATH"]).touch()
            runner = Job(file.parents[2], workspace, scratch / "artifacts", cache)
            runner.run(job["steps"], context, env)
    if not summary.exists():
        sys.exit(f"{file} wrote no step summary")
    if not any(scratch.glob("artifacts/*/report.json")):
        sys.exit(f"{file} uploaded no report")


def main() -> None:
    for file in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as scratch:
            rehearse(Path(file).resolve(), Path(scratch))


if __name__ == "__main__":
    main()
