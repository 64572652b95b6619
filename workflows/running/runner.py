"""Run the stages that are out of date, and say which those are."""

import time
from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from gisdata.formats.files import require_not_in_use, write_json
from gisdata.formats.sqlite_files import content_digest, copy_content
from workflows.config.schema import Config
from workflows.project_files import COPIES, newest
from workflows.running.progress import Progress
from workflows.running.publishing import pending_results, publish_results, storing, with_replaced
from workflows.running.records import INTERRUPTED, RECORD, Inputs, Record, current_inputs, read_record, reasons_to_run
from workflows.running.stage_table import RESULTS, STAGES, Stage
from workflows.running.task import Done, Task

RunStage = Callable[[str, Task], Done]


def run_stages(folder: Path, config: Config, stages: Sequence[Stage], run: RunStage, progress: Progress) -> None:
    """Bring these stages up to date, and publish their results with those that still wait from a stopped run."""
    compute_stages(folder, config, stages, run, progress)
    if any(pending_results(folder, stage) for stage in STAGES.values() if stage not in stages):
        status = stage_status(folder, config)
        stages = [stage for stage in STAGES.values() if stage in stages or not status[stage.name]]
    publish_results(folder, stages, progress)


def compute_stages(
    folder: Path, config: Config, stages: Sequence[Stage], run: RunStage, progress: Progress, again: Container[str] = ()
) -> None:
    """Bring these stages up to date, in their order. Their results wait to be published.

    Args:
        run: Does the work of the stage whose name it is given.
        again: The names of the stages that run even if they are up to date.
    """
    has_begun = False
    for number, stage in enumerate(stages):
        inputs = current_inputs(folder, config, stage)
        if stage.name in again or reasons_to_run(folder, stage, read_record(folder, stage.name), inputs):
            if not has_begun:
                require_outputs_free(folder, stages[number:])
            has_begun = True
            _run(folder, config, stage, inputs, run, progress)
        else:
            progress.say(stage.name, "up to date")


def adopt_stages(folder: Path, config: Config, donor: Path) -> None:
    """Copy the stages that another project has made from the same inputs."""
    for stage in STAGES.values():
        inputs = current_inputs(folder, config, stage)
        own, record = read_record(folder, stage.name), read_record(donor, stage.name)
        if record and reasons_to_run(folder, stage, own, inputs) and not reasons_to_run(donor, stage, record, inputs):
            outputs = tuple(output for output in stage.outputs if newest(donor, output).exists())
            with storing(folder, replace(stage, outputs=outputs)) as temp_paths:
                for output in outputs:
                    copy_content(newest(donor, output), temp_paths[output])
                write_json(temp_paths[RECORD], with_replaced(folder, stage, record, Progress(quiet=True)).model_dump())


def require_outputs_free(folder: Path, stages: Sequence[Stage]) -> None:
    """Say that a result is open elsewhere before the work, and not after it."""
    for stage in stages:
        for output in stage.outputs:
            require_not_in_use(folder / output)


def stage_reasons(folder: Path, config: Config, stage: Stage) -> list[str]:
    """Say why a stage is out of date, if the stages before it stay as they are."""
    return reasons_to_run(folder, stage, read_record(folder, stage.name), current_inputs(folder, config, stage))


def stage_status(folder: Path, config: Config, ignored: Container[str] = ()) -> dict[str, list[str]]:
    """Return, for each stage, why it is out of date. An empty list means that it is up to date."""
    status: dict[str, list[str]] = {}
    for name, stage in STAGES.items():
        reasons = [reason for reason in stage_reasons(folder, config, stage) if reason not in ignored]
        waits_for = [other for other in stage.needs if status[other]]
        status[name] = reasons or ([f"it needs {', '.join(waits_for)}"] if waits_for else [])
    return status


def outdated_results(folder: Path, config: Config) -> list[str]:
    """Return the results in the folder that a run would make anew."""
    status = stage_status(folder, config, ignored=[INTERRUPTED])
    outputs = [output for name, stage in STAGES.items() if status[name] for output in stage.outputs]
    return [output for output in outputs if output in RESULTS and (folder / output).exists()]


def _run(folder: Path, config: Config, stage: Stage, inputs: Inputs, run: RunStage, progress: Progress) -> None:
    earlier = {name: record for name in stage.needs if (record := read_record(folder, name))}
    started = time.monotonic()
    with progress.working(stage.name) as report, storing(folder, stage) as temp_paths:
        own_paths = {str(output): temp_paths[output] for output in stage.outputs if output not in COPIES}
        done = run(stage.name, Task(folder, config, own_paths, earlier, report, partial(progress.say, stage.name)))
        for copy, original in COPIES.items():
            if copy in stage.outputs:
                copy_content(temp_paths[original], temp_paths[copy])
        record = Record(
            inputs=inputs,
            outputs={str(output): content_digest(temp_paths[output]) for output in stage.outputs},
            interrupted=done.interrupted,
            warnings=inputs.warnings + done.warnings,
            seconds=round(time.monotonic() - started, 2),
        )
        write_json(temp_paths[RECORD], with_replaced(folder, stage, record, progress).model_dump())
    progress.say(stage.name, f"{done.headline} ({record.seconds:.1f} s)")
    for warning in record.warnings:
        progress.say("warning", warning)
