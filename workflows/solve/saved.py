"""`heatplan plot`: load a saved result of the dispatch model, and draw any part of it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from gisdata.errors import InputError, did_you_mean, listed
from gisdata.formats.file_sets import FileSet, writing
from gisdata.formats.tables import tidy_name
from gisdata.models.dispatch.operation_file import SavedOperation, read_operation
from workflows.project import Folder
from workflows.project_files import SCRATCH
from workflows.running.lock import locked, recover
from workflows.solve.dispatch.views import plot_names, plot_writer
from workflows.solve.output import file_words


def load(folder: Folder) -> SavedOperation:
    """Return the tables and series that `heatplan solve dispatch` wrote into `folder`."""
    return read_operation(Path(folder))


def plot(
    folder: Folder,
    out: Folder | None = None,
    *,
    sites: Sequence[str] = (),
    commodities: Sequence[str] = (),
    first_step: int | None = None,
    steps: int | None = None,
) -> list[Path]:
    """Draw each site of a saved result, and return the files.

    Args:
        folder: What `heatplan solve dispatch` or `loop` wrote, or the file `operation.npz`.
        out: The folder for the plots. By default, that of the result.
        sites: By default, all that have one of the commodities.
        commodities: By default, those that are in demand or stored.
        first_step: The plot starts after this step.
        steps: Number of steps to draw. By default, all the rest.
    """
    recover(Path(folder))
    saved = load(folder)
    if not out:
        out = folder if Path(folder).is_dir() else Path(folder).parent
    names = saved.series.columns.to_frame(index=False)
    low, high = int(saved.series.index[0]), int(saved.series.index[-1])
    start = low if first_step is None else first_step + 1
    end = high if steps is None else start + steps - 1
    if steps is not None and steps < 1:
        raise InputError(f"--steps is {steps}.\nGive 1 or more.")
    if not low <= start <= end <= high:
        raise InputError(
            f"The result has the steps {low} to {high}, and not {start} to {end}.\nChange --first-step or --steps."
        )
    wanted = _among(commodities, names["commodity"], "commodity")
    possible = (names[names["commodity"].isin(wanted)] if wanted else names)["site"].unique()
    chosen = _among(sites, possible, f"{listed(wanted)} at a site" if wanted else "site") or list(possible)
    ending = "".join(f"_{word}" for word in file_words(wanted).values())[:80]
    if (start, end) != (low, high):
        ending += f"_{start}-{end}"
    plots = plot_names(list(names["site"].unique()))
    files = {site: name.replace(".png", f"{ending}.png") for site, name in plots.items() if site in chosen}
    with locked(Path(out)), writing(Path(out), Path(out, SCRATCH), FileSet(list(files.values()))) as temp_paths:
        for site, name in files.items():
            plot_writer(replace(saved, series=saved.series.loc[start:end]), site, wanted)(temp_paths[name])
    return [Path(out, name) for name in files.values()]


def _among(names: Sequence[str], known: Iterable[str], what: str) -> list[str]:
    spelling = {tidy_name(name): name for name in known}
    for name in names:
        if tidy_name(name) not in spelling:
            there = list(spelling.values())
            raise InputError(
                f'The result has no {what} "{name}".{did_you_mean(name, there)}\nIt has {listed(there, 30)}.'
            )
    return [spelling[tidy_name(name)] for name in names]
