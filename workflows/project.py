"""Create, run and inspect a project. The command line and docs/python.md offer `init`, `run` and `status`."""

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from gisdata.errors import InputError, did_you_mean, listed
from gisdata.formats.files import read_json, read_text, require_file, write_text
from gisdata.formats.layer_paths import is_layer_folder
from workflows.config import file as config_file
from workflows.config.file import FILE_NAME, ConfigFile
from workflows.config.options import given_settings
from workflows.config.paths import each_path, paths_in, stored_path, whole_path
from workflows.config.schema import FILE_KEYS, Config
from workflows.project_files import BATCH_RECORD, Output
from workflows.running.fetch import fetch
from workflows.running.lock import locked, recover
from workflows.running.missing_files import can_do_without, say_missing_files
from workflows.running.old_results import keep, notice, result_files
from workflows.running.options import drop_options, has_held_plan, held_options, on_trial
from workflows.running.progress import Progress
from workflows.running.publishing import pending_results
from workflows.running.runner import outdated_results, run_stages, stage_status
from workflows.running.sources import is_overwritten
from workflows.running.stage_table import RESULTS, STAGES, Stage, leading_to
from workflows.running.word_record import warn_of_outdated_word
from workflows.stages.by_name import run_stage

Folder = str | PathLike[str]

_AREA_KEYS = ("area.place", "area.name", "area.boundary_file")


def init(folder: Folder, settings: Mapping[str, Any] | None = None) -> Path:
    """Write a project's `heatplan.yaml`, or change settings in the one that is there. Nothing is run.

    Args:
        folder: The project's folder. It is created if it is missing.
        settings: Values by dotted key, such as `{"policy.co2_cap_t": 5000}`.

    Returns:
        The path of `heatplan.yaml`.

    Raises:
        InputError: A setting is unknown or invalid, a file that it names is missing, or the project is in use.
    """
    folder = Path(folder)
    recover(folder)
    file = checked_file(folder, settings or {})
    progress = Progress()
    for note in file.notes:
        progress.say("note", note)
    with locked(folder):
        _save(folder, file.text, progress)
        drop_options(folder)
    return folder / FILE_NAME


def change(folder: Path, settings: Mapping[str, Any]) -> None:
    """Do what `init` does, with paths that already start at the project's folder."""
    recover(folder)
    file = config_file.load(folder / FILE_NAME, settings)
    with locked(folder):
        _save(folder, file.text, Progress(quiet=True))


def run(
    folder: Folder, settings: Mapping[str, Any] | None = None, *, until: str = "export", quiet: bool = False
) -> dict[str, Any] | None:
    """Save the settings in a project, and run the stages that are out of date.

    In a project that has results, the settings enter `heatplan.yaml` together with the new results, so that the
    file keeps saying how the results beside it were made. The next run takes over those of one that was stopped.

    Args:
        folder: The project's folder. It is created if it is missing.
        settings: Values by dotted key, such as `{"osm.file": "town.osm.pbf"}`.
        until: The last stage to run. "export" includes the report.
        quiet: Whether to print no progress.

    Returns:
        The content of `summary.json`, or None if `until` is a stage before "export".

    Raises:
        InputError: A setting or a file cannot be used, or the project or one of its results is in use.
        InfeasibleError: No plan meets a limit, such as the CO2 cap.
        SolverError: The solver broke off without a result.
    """
    folder = Path(folder)
    if until not in STAGES:
        raise InputError(
            f'There is no stage "{until}".{did_you_mean(until, STAGES)}\nName one of: {", ".join(STAGES)}.'
        )
    return update(folder, settings or {}, leading_to("report" if until == "export" else until), quiet=quiet)


def update(folder: Path, settings: Mapping[str, Any], stages: Sequence[Stage], *, quiet: bool) -> dict[str, Any] | None:
    """Do what `run` does, for these stages."""
    progress = Progress(quiet=quiet)
    with working_on(folder, settings, progress) as config:
        fetch(folder, config, progress)
        has_export = STAGES["export"] in stages
        if has_held_plan(folder) and not stage_status(folder, config)["optimise"]:
            stages = leading_to("report")
        run_stages(folder, config, stages, run_stage, progress)
        if not has_export:
            _warn_of_outdated(folder, config, progress)
        warn_of_outdated_word(folder, progress)
        return read_json(folder / Output.SUMMARY) if has_export else None


@contextmanager
def working_on(
    folder: Path, settings: Mapping[str, Any], progress: Progress, *, as_batch: bool = False
) -> Iterator[Config]:
    """Lock and upgrade the project. If it has results, the settings wait for the new ones, and else they are saved."""
    if (folder / BATCH_RECORD).exists() and not as_batch:
        raise InputError(f"{folder} holds a batch.\nUse heatplan batch, or name one of its municipalities' folders.")
    recover(folder)
    file = checked_file(folder, settings)
    for note in file.notes:
        progress.say("note", note)
    config = file.config
    if not (config.osm.file or config.downloads_osm() or (config.buildings.file and not config.area.name)):
        state = "names no OSM file" if (folder / FILE_NAME).exists() else "does not exist"
        raise InputError(
            f"{folder / FILE_NAME} {state}.\nGive the town's data with --osm FILE, or download it with --place NAME. "
            "The settings for these are osm.file and area.place."
        )
    with locked(folder):
        if held := [f"{key}={value}" for key, value in held_options(folder).items() if key not in settings]:
            progress.say("note", f"This run takes over the options of one that was stopped: {listed(held)}")
        say_missing_files(folder, config, progress)
        has_results = any((folder / name).exists() for name in (BATCH_RECORD, *RESULTS))
        saved_text = _upgrade(folder, progress)
        if has_results and saved_text not in (None, file.text):
            with on_trial(folder, _changes(folder, settings)):
                yield config
        else:
            _save(folder, file.text, progress)
            drop_options(folder)
            yield config


def _warn_of_outdated(folder: Path, config: Config, progress: Progress) -> None:
    if names := dict.fromkeys(Path(result).parts[0] for result in outdated_results(folder, config)):
        progress.say("warning", f"Outdated, from an earlier run: {listed(names)}. heatplan run makes them anew.")


def renew_report(folder: Path, config: Config, progress: Progress) -> None:
    """Bring new scenarios or a new pathway into the report, unless the plan itself waits for a run."""
    if stage_status(folder, config)["export"]:
        _warn_of_outdated(folder, config, progress)
    else:
        run_stages(folder, config, [STAGES["report"]], run_stage, progress)
        warn_of_outdated_word(folder, progress)


def publish(folder: Path) -> bool:
    """Publish the results that wait in a project or in the folder of a solve, and tell whether there were any."""
    was_stopped = recover(folder)
    if not (folder / FILE_NAME).exists():
        return was_stopped
    reasons = status(folder)
    is_solved = not reasons["optimise"]
    if is_solved and (reasons["export"] or reasons["report"]):
        run(folder)
        return True
    return was_stopped


def status(folder: Folder) -> dict[str, list[str]]:
    """Say which stages of a project are out of date. Nothing is written.

    Args:
        folder: The project's folder.

    Returns:
        For each stage, the reasons why it would run. An empty list means that it is up to date.

    Raises:
        InputError: The folder has no `heatplan.yaml`, or that file is invalid.
    """
    path = Path(folder) / FILE_NAME
    if not path.is_file():
        raise InputError(f"{folder} is not a project: it has no {FILE_NAME}.\nStart one with heatplan run or init.")
    reasons = stage_status(path.parent, config_file.load(path, held_options(path.parent)).config)
    waiting = [name for name, stage in STAGES.items() if not reasons[name] and pending_results(path.parent, stage)]
    return reasons | {name: ["its results are not published yet"] for name in waiting}


def checked_file(folder: Path, settings: Mapping[str, Any]) -> ConfigFile:
    """Check the settings and the files that they name, before anything is written."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and a project is a folder.\nName a folder, and the data with --osm.")
    file = config_file.load(folder / FILE_NAME, _changes(folder, settings))
    require_files(folder, file.config, needed=settings)
    return file


def _changes(folder: Path, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return what to change in the file: these settings, on top of the options of a run that was stopped."""
    changes = {
        key: each_path(value, partial(stored_path, folder)) if key in FILE_KEYS else value
        for key, value in given_settings(settings).items()
    }
    # Naming the area one way replaces the other ways, and a place without a file is downloaded.
    if any(changes.get(key) for key in _AREA_KEYS):
        changes = dict.fromkeys(_AREA_KEYS) | changes
    if changes.get("area.place"):
        changes.setdefault("osm.file", None)
    return held_options(folder) | changes


def require_files(folder: Path, config: Config, needed: Container[str] = ()) -> None:
    """Refuse a config that names a file which is missing, or which a run would overwrite.

    A file may be missing if the only stage that reads it is up to date, unless its key is among those `needed`.
    """
    settings = config.flat()
    for key, what in FILE_KEYS.items():
        if not settings[key]:
            continue
        if key not in needed and can_do_without(folder, config, key):
            continue
        for stored in paths_in(settings[key]):
            path = whole_path(folder, stored)
            is_folder = path.is_dir() if key == "census.files" else is_layer_folder(path)
            if key == "osm.file" or not is_folder:
                require_file(path, what)
            if key == "census.files" and folder.resolve().is_relative_to(path):
                raise InputError(f"{key} is {stored}, which holds the project.\nGive the files a folder of their own.")
            if is_overwritten(folder, stored):
                raise InputError(
                    f"{key} is {stored}, which heatplan writes itself and would overwrite.\n"
                    "Copy it to a file of another name, and give that."
                )


def _upgrade(folder: Path, progress: Progress) -> str | None:
    """Rewrite a file of format 1, once it and the last results are kept. Return the text, if there is a file.

    After a kill, the next command carries on.
    """
    path = folder / FILE_NAME
    if not path.exists():
        return None
    old_text = read_text(path)
    text = config_file.upgraded_text(old_text, path)
    if text != old_text:
        results = result_files(folder)
        kept = keep(folder, [FILE_NAME, *results])
        write_text(path, text)
        for line in notice(config_file.own_settings(path), kept, has_results=bool(results)):
            progress.say("upgrade", line)
    return text


def _save(folder: Path, text: str, progress: Progress) -> None:
    """Upgrade the project, and write the config if it differs."""
    if text != _upgrade(folder, progress):
        write_text(folder / FILE_NAME, text)
