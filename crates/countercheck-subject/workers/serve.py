"""Answers requests with one adapter's `run`, so that its package is imported only once.

Usage: serve.py ADAPTER_FILE PACKAGE [PACKAGE_FOLDER]

A request is one line of JSON: the keyword arguments of `run`. A reply is a line
`STATUS LENGTH` and that many bytes; STATUS is 0 for an answer and 1 for an exception.
The first reply comes unasked, and holds the package's version. Where PACKAGE is a user's
MODULE:FUNCTION, it holds the file of that module, and then those of the user's other modules.
"""

import importlib.metadata
import json
import os
import runpy
import sys
import traceback
from pathlib import Path
from typing import BinaryIO


def reply(replies: BinaryIO, status: int, text: str) -> None:
    body = text.encode(errors="replace")
    replies.write(b"%d %d\n%s" % (status, len(body), body))
    replies.flush()


def version(package: str) -> str:
    try:
        return importlib.metadata.version(package)
    except (importlib.metadata.PackageNotFoundError, ValueError):
        return "(version unknown)"


def own_files(module: str) -> str:
    top, system = module.split(".")[0], str(Path(os.__file__).parent)
    files = [getattr(sys.modules[module], "__file__", None) or module]
    for name, loaded in sorted(sys.modules.items()):
        file = getattr(loaded, "__dict__", {}).get("__file__") or system
        is_installed = file.startswith(system) or "-packages" in file or name == "__main__"
        is_own = name.split(".")[0] == top or not is_installed
        if name != module and is_own and Path(file).is_file():
            files.append(file)
    return "\n".join(map(os.path.realpath, files))


def main() -> None:
    # The packages print on standard output, so replies get a descriptor of their own.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)

    adapter, package, *folder = sys.argv[1:]
    sys.path[:0] = folder
    run = runpy.run_path(adapter)["run"]
    module, is_function, _ = package.partition(":")
    reply(replies, 0, own_files(module) if is_function else version(package))

    for request in sys.stdin.buffer:
        try:
            reply(replies, 0, run(**json.loads(request)))
        except Exception as error:  # noqa: BLE001 (whatever the subject raises is its answer)
            reply(replies, 1, "".join(traceback.format_exception_only(type(error), error)))


if __name__ == "__main__":
    main()
