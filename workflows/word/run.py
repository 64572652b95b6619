"""Bring a plan up to date, and write its report for Word."""

import time
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from gisdata.formats.files import replacing, require_not_in_use
from gisdata.word.document import write_document
from workflows.config.schema import Config
from workflows.project import Folder, working_on
from workflows.project_files import WORD_RECORD, WORD_REPORT
from workflows.running.fetch import fetch
from workflows.running.progress import Progress
from workflows.running.publishing import keep_edited
from workflows.running.runner import run_stages
from workflows.running.stage_table import leading_to
from workflows.running.task import Task
from workflows.running.word_record import is_word_edited, write_word_record
from workflows.stages.by_name import run_stage
from workflows.word.content import read_draft

_STEP = "word"


def write_word_report(folder: Folder, settings: Mapping[str, Any] | None = None, *, quiet: bool = False) -> Path:
    """Run the stages that are out of date, and write `report.docx`. One that was edited is kept in `edited/`.

    Args:
        folder: The project's folder.
        settings: Values by dotted key, such as `{"report.language": "de"}`. They are saved in the project.
        quiet: Whether to print no progress.

    Returns:
        The path of `report.docx`.

    Raises:
        InputError: A setting or a file cannot be used, or the project or one of its results is in use.
        InfeasibleError: No plan meets a limit.
        SolverError: The solver broke off without a result.
    """
    folder = Path(folder)
    progress = Progress(quiet=quiet)
    require_not_in_use(folder / WORD_REPORT)
    with working_on(folder, settings or {}, progress) as config:
        fetch(folder, config, progress)
        run_stages(folder, config, leading_to("report"), run_stage, progress)
        _write(folder, config, progress)
    return folder / WORD_REPORT


def _write(folder: Path, config: Config, progress: Progress) -> None:
    started = time.monotonic()
    targets = {name: folder / name for name in (WORD_REPORT, WORD_RECORD)}
    with progress.working(_STEP) as report, replacing(targets, folder / f".{WORD_REPORT}.partial") as temp_paths:
        task = Task(folder, config, temp_paths, {}, report, partial(progress.say, _STEP))
        write_document(temp_paths[WORD_REPORT], read_draft(task))
        write_word_record(temp_paths[WORD_RECORD], folder, temp_paths[WORD_REPORT])
        require_not_in_use(folder / WORD_REPORT)
        if is_word_edited(folder):
            keep_edited(folder, WORD_REPORT, progress)
    progress.say(_STEP, f"{WORD_REPORT} ({time.monotonic() - started:.1f} s)")
