"""Set up .venv if needed, then start the app or run the checks. Standard library only.

python run.py [--host H] [--port P] [--headless]    the app
python run.py test                                  all linters, type checks and tests
python run.py test PYTEST-ARGUMENTS                 just those tests
python run.py solve|export|samples ...              the other commands of pmatmed
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
SCORM_RUNTIME = "scorm-again@3.4.3"


def prepare(requirements: str) -> None:
    """Install the pinned packages, unless these very pins were installed before."""
    pins = b"".join(path.read_bytes() for path in sorted(ROOT.glob("requirements*.txt")))
    stamp, digest = VENV / f"{requirements}.installed", hashlib.sha256(pins).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print("Installing into .venv. The first time takes a minute or two.", file=sys.stderr)
    try:
        if not PYTHON.exists() or not any(PYTHON.parent.glob("pip*")):
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"]
        subprocess.run([PYTHON, *install, ROOT / requirements], check=True, stdout=sys.stderr)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"The set-up failed: {error}\nCheck the network. On Debian or Ubuntu, the package "
            "python3-venv must be installed. Then run this again."
        )
    stamp.write_text(digest)


def prepare_scorm_runtime() -> None:
    """Install the SCORM run-time for the tests of the package. With no npm, they are skipped."""
    stamp, npm = VENV / f"{SCORM_RUNTIME}.installed", shutil.which("npm")
    options = ["--no-save", "--no-package-lock", "--ignore-scripts", "--no-audit", "--silent"]
    command = [str(npm), "install", "--prefix", str(VENV / "npm"), *options, SCORM_RUNTIME]
    if npm and not stamp.exists() and subprocess.call(command) == 0:
        stamp.touch()


def call(*arguments: str, folder: "Path | None" = None) -> int:
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [str(PYTHON), "-m", *arguments]
    # Our matrix products are small: more threads for them would only spin on cores that are busy.
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": paths}
    try:
        return subprocess.call(command, cwd=folder, env=environment)
    except KeyboardInterrupt:
        return 130


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"pmatmed needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if arguments[:1] != ["test"]:
        prepare("requirements.txt")
        named = arguments[:1] and not arguments[0].startswith("-")
        return call("pmatmed", *(arguments if named else ["app", *arguments]))
    prepare("requirements-dev.txt")
    prepare_scorm_runtime()
    checks = [["ruff", "check", "."], ["ruff", "format", "--check", "--quiet", "."]]
    checks += [["mypy"], ["scripts.javascript"]]
    tests = ["pytest", *(arguments[1:] or ["--numprocesses=2", "--dist=worksteal"])]
    commands = [*([] if arguments[1:] else checks), tests]
    return max(abs(call(*command, folder=ROOT)) for command in commands)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
