"""Store a stage's outputs, and publish the results of all stages as one set."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from gisdata.errors import InputError
from gisdata.formats import file_sets
from gisdata.formats.file_sets import FileSet, UnpublishedError
from gisdata.formats.files import digest, disk_errors, patiently, read_text, write_text
from gisdata.formats.sqlite_files import content_digest, copy_content
from workflows.config import file as config_file
from workflows.config.file import FILE_NAME
from workflows.project_files import OPTIONS, PENDING, SCRATCH, STAGE_SCRATCH, Output, is_result
from workflows.running.options import held_options
from workflows.running.progress import Progress
from workflows.running.records import RECORD, Record, is_edited, read_record
from workflows.running.stage_table import STAGES, Stage

_WAITING = (STAGE_SCRATCH, PENDING, SCRATCH)
_STEP = "publish"


def is_unfinished(folder: Path) -> bool:
    """Tell whether a command has left a whole set of files that is not yet in its place."""
    return any(file_sets.is_unfinished(folder / name) for name in _WAITING)


def is_half_published(folder: Path) -> bool:
    """Tell whether only some of the results are in their place."""
    return any(file_sets.has_begun(folder / name) for name in (PENDING, SCRATCH))


def finish_publishing(folder: Path) -> None:
    """Put in place what a stopped command has left whole. The folder has to be locked."""
    for name in _WAITING:
        file_sets.finish(folder, folder / name)


@contextmanager
def storing(folder: Path, stage: Stage) -> Iterator[dict[str, Path]]:
    """Yield a temporary path for each output and for the record, and store them as one. Results go to `PENDING`."""
    places = {str(name): f"{PENDING}/{name}" if is_result(name) else str(name) for name in stage.outputs}
    places[RECORD] = RECORD.format(stage.name)
    with file_sets.writing(folder, folder / STAGE_SCRATCH, FileSet(list(places.values()), is_costly=True)) as paths:
        yield {name: paths[place] for name, place in places.items()}


def with_replaced(folder: Path, stage: Stage, record: Record, progress: Progress) -> Record:
    """Note in a new record which of the results in the folder are heatplan's own, and keep edited stage files."""
    before = read_record(folder, stage.name)
    replaced = {}
    for output, new in record.outputs.items():
        found = content_digest(folder / output)
        if found == new or not is_edited(folder, before, output):
            replaced[output] = found
        elif not is_result(output):
            keep_edited(folder, output, progress)
    return record.model_copy(update={"replaced": replaced})


def pending_results(folder: Path, stage: Stage) -> list[str]:
    """Return the results of a stage that are not yet published."""
    return [str(output) for output in stage.outputs if (folder / PENDING / output).is_file()]


def publish_results(folder: Path, stages: Sequence[Stage], progress: Progress, more: Sequence[str] = ()) -> None:
    """Publish these stages' results, together with the options that they were made with.

    Args:
        more: Further files in `PENDING` that belong to the set.
    """
    pending = folder / PENDING
    new, edited = [], []
    for stage in stages:
        for result in pending_results(folder, stage):
            if content_digest(pending / result) == content_digest(folder / result):
                patiently((pending / result).unlink)
                continue
            new.append(result)
            if is_edited(folder, read_record(folder, stage.name), result):
                edited.append(result)
    removed = []
    has_new_plan = any(output in new for output in STAGES["export"].outputs)
    if has_new_plan and STAGES["report"] not in stages:
        removed.append(str(Output.REPORT))
        if is_edited(folder, read_record(folder, "report"), Output.REPORT):
            edited.append(Output.REPORT)
    for result in edited:
        keep_edited(folder, result, progress)
    file_set = _with_options(folder, pending, FileSet([*new, *more], removed))
    if file_set.new or file_set.removed:
        try:
            file_sets.publish(folder, pending, file_set)
        except UnpublishedError as error:
            kept = f"The new ones wait in {pending}, and the next run publishes them without solving again."
            raise UnpublishedError(f"{error}\n{kept}") from None
    file_sets.remove_empty_folders(pending)


@contextmanager
def writing_with_options(folder: Path, file_set: FileSet) -> Iterator[dict[str, Path]]:
    """Yield a temporary path for each file of a comparison or a batch, and publish them with the options that wait."""
    waiting = folder / SCRATCH
    with file_sets.emptied(folder, waiting), disk_errors():
        yield file_sets.temp_paths(waiting, file_set.new)
        file_sets.publish(folder, waiting, _with_options(folder, waiting, file_set))


def _with_options(folder: Path, waiting: Path, file_set: FileSet) -> FileSet:
    """Add `heatplan.yaml` as it is now, which may have been edited during the run, with the options that wait."""
    if not (folder / OPTIONS).exists():
        return file_set
    path = folder / FILE_NAME
    with suppress(InputError):  # in the middle of an edit; the options keep waiting
        text = config_file.load(path, held_options(folder)).text
        file_set = replace(file_set, removed=[*file_set.removed, OPTIONS])
        if text != read_text(path):
            write_text(waiting / FILE_NAME, text)
            file_set = replace(file_set, pivot=FILE_NAME, pivot_digest=digest(path))
    return file_set


def keep_edited(folder: Path, output: str, progress: Progress) -> None:
    """Copy a file that is about to be replaced to `edited`, and say so."""
    copy = Path("edited") / time.strftime("%Y-%m-%d_%H%M%S") / Path(output).name
    partial = (folder / copy).with_name(f".{copy.name}.partial")
    try:
        copy_content(folder / output, partial)
        patiently(partial.replace, folder / copy)
    finally:
        partial.unlink(missing_ok=True)
    progress.say(_STEP, f"{output} may hold your changes, and is kept as {copy}")
