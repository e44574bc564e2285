"""Pin a release: python -m tests.released.pin [COMMIT]"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.released import FOLDER


def pin_release(commit):
    full_hash = run_git("rev-parse", "--verify", f"{commit}^{{commit}}")
    target = FOLDER / full_hash[:7]
    if target.exists():
        sys.exit(f"{target.name} is pinned already, and a pinned release is never replaced.")
    with tempfile.TemporaryDirectory() as scratch:
        archive, code, record = (Path(scratch, name) for name in ("code.zip", "code", "record"))
        run_git("archive", "--output", archive, full_hash)
        shutil.unpack_archive(archive, code)
        # The present recorder runs on the release's code, which `-m` puts first on the path.
        shutil.rmtree(code / "tests")
        shutil.copytree(FOLDER, code / "tests" / "released")
        command = [sys.executable, "-m", "tests.released.record", record]
        if subprocess.run(command, cwd=code).returncode:
            sys.exit(f"{target.name} could not be recorded, so nothing was pinned.")
        shutil.move(record, target)
    print(f"Pinned {target.name}. Run the tests in tests/released, and commit the new folder.")


def run_git(*arguments):
    done = subprocess.run(
        ["git", *arguments], cwd=FOLDER.parents[1], capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"git {' '.join(map(str, arguments))}: {done.stderr.strip()}")
    return done.stdout.strip()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default="HEAD")
    pin_release(parser.parse_args().commit)
