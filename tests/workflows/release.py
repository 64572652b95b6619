"""Files of the last release of format 1, out of git's history."""

import io
import shutil
import subprocess
import tarfile

import pytest

from tests.paths import ROOT

RELEASE = "82695ad"


def copy_from_release(folder, *paths):
    archive = shutil.which("git") and subprocess.run(["git", "archive", RELEASE, *paths], cwd=ROOT, capture_output=True)
    if not archive or archive.returncode:
        pytest.skip(f"needs git, and the commit {RELEASE} in its history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
