"""Makes a virtual environment in which pip installs, and which sees this Python's packages too.

Usage: environment.py FOLDER
"""

import sys
import sysconfig
import venv
from pathlib import Path

folder = Path(sys.argv[1])
venv.create(folder, symlinks=True)
own = Path(sysconfig.get_path("purelib", "posix_prefix", {"base": str(folder)}))
others = [path for path in sys.path if path.endswith("-packages")]
(own / "others.pth").write_text("\n".join(others))
for pip in (folder / "bin/pip", folder / "bin/pip3"):
    pip.write_text('#!/bin/sh\nexec "${0%/*}/python" -m pip "$@"\n')
    pip.chmod(0o755)
