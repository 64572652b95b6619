"""The command line, the config and the stage runner.

Importing this package refuses a user's module that hides one of heatplan's. `import heatplan` runs this file for the
same check, so it may import the standard library only.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("workflows", "pipeline", "model", "gisdata")


def _require_not_hidden(package: str) -> None:
    """Raise an ImportError if the name leads to other code than the package beside this one. That code is not run."""
    if package in sys.modules:
        origin = getattr(sys.modules[package], "__file__", None) or repr(sys.modules[package])
    else:
        origin = getattr(find_spec(package), "origin", None)
    if origin and Path(origin).parent.resolve() != (Path(__file__).parents[1] / package).resolve():
        what = "its folder" if Path(origin).stem == "__init__" else "it"
        raise ImportError(f'{origin} hides heatplan\'s package "{package}".\nRename {what}, and start Python again.')


for _package in PACKAGES:
    _require_not_hidden(_package)
