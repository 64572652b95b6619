"""Run the stages that are out of date, and say which those are."""

import shutil
import time
from collections.abc import Callable, Container, Sequence
from functools import partial
from pathlib import Path

from gisdata.formats.files import digest, replacing, require_not_in_use
from workflows.config.schema import Config
from workflows.running import records
from workflows.running.progress import Progress
from workflows.running.records import Inputs, Record, current_inputs, read_record, reasons_to_run
from workflows.running.stage_table import STAGES, Stage
from workflows.running.task import Done, Task

RunStage = Callable[[str, Task], Done]


def run_stages(
    folder: Path, config: Config, stages: Sequence[Stage], run: RunStage, progress: Progress, again: Container[str] = ()
) -> None:
    """Bring these stages up to date, in their order.

    Args:
        run: Does the work of the stage whose name it is given.
        again: The names of the stages that run even if they are up to date.
    """
    for number, stage in enumerate(stages):
        inputs = current_inputs(folder, config, stage)
        if stage.name in again or reasons_to_run(folder, read_record(folder, stage.name), inputs):
            require_outputs_free(folder, stages[number:])
            _run(folder, config, stage, inputs, run, progress)
        else:
            progress.say(stage.name, "up to date")


def adopt_stages(folder: Path, config: Config, donor: Path) -> None:
    """Copy the stages that another project has made from the same inputs."""
    for stage in STAGES.values():
        inputs = current_inputs(folder, config, stage)
        own, record = read_record(folder, stage.name), read_record(donor, stage.name)
        if record and reasons_to_run(folder, own, inputs) and not reasons_to_run(donor, record, inputs):
            targets = {path: folder / path for path in record.outputs}
            with replacing(targets, folder / "stages" / ".partial") as temp_paths:
                for path, temp_path in temp_paths.items():
                    shutil.copyfile(donor / path, temp_path)
                _record_outputs(folder, stage, record, Progress(quiet=True))


def require_outputs_free(folder: Path, stages: Sequence[Stage]) -> None:
    """Say that a result is open elsewhere before the work, and not after it."""
    for stage in stages:
        for output in stage.outputs:
            require_not_in_use(folder / output)


def stage_status(folder: Path, config: Config) -> dict[str, list[str]]:
    """Return, for each stage, why it is out of date. An empty list means that it is up to date."""
    status: dict[str, list[str]] = {}
    for name, stage in STAGES.items():
        reasons = reasons_to_run(folder, read_record(folder, name), current_inputs(folder, config, stage))
        waits_for = [other for other in stage.needs if status[other]]
        status[name] = reasons or ([f"it needs {', '.join(waits_for)}"] if waits_for else [])
    return status


def _run(folder: Path, config: Config, stage: Stage, inputs: Inputs, run: RunStage, progress: Progress) -> None:
    targets = {str(output): folder / output for output in stage.outputs}
    earlier = {name: record for name in stage.needs if (record := read_record(folder, name))}
    started = time.monotonic()
    with progress.working(stage.name) as report, replacing(targets, folder / "stages" / ".partial") as temp_paths:
        done = run(stage.name, Task(folder, config, temp_paths, earlier, report, partial(progress.say, stage.name)))
        record = Record(
            inputs=inputs,
            outputs={path: digest(temp_path) for path, temp_path in temp_paths.items()},
            interrupted=done.interrupted,
            warnings=inputs.warnings + done.warnings,
            seconds=round(time.monotonic() - started, 2),
        )
        _record_outputs(folder, stage, record, progress)
    progress.say(stage.name, f"{done.headline} ({record.seconds:.1f} s)")
    for warning in record.warnings:
        progress.say("warning", warning)


def _record_outputs(folder: Path, stage: Stage, record: Record, progress: Progress) -> None:
    """Keep a copy of the old outputs that the user has edited, and store the record of the new ones.

    This comes before the new outputs move into place. After a kill in between they do not match the record, so the
    stage runs again.
    """
    for path in records.edited_outputs(folder, read_record(folder, stage.name), record.outputs):
        copy = Path("edited") / time.strftime("%Y-%m-%d_%H%M%S") / Path(path).name
        (folder / copy).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(folder / path, folder / copy)
        progress.say(stage.name, f"{path} may hold your changes, and is kept as {copy}")
    replaced = {path: digest(folder / path) for path in record.outputs}
    records.write_record(folder, stage.name, record.model_copy(update={"replaced": replaced}))
