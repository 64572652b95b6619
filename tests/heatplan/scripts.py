"""Run Python as a user does, in a folder of their own."""

import os
import subprocess
import sys

from tests.paths import ROOT


def python(folder, *arguments):
    command = [sys.executable, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)


def script(folder, text, name="study.py"):
    (folder / name).write_text(text)
    return python(folder, name)
