"""What each stage was last made from, and whether that still holds."""

import hashlib
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from gisdata.about import FORMAT_VERSION, program_version
from gisdata.formats.files import digest, read_text
from gisdata.formats.layer_paths import input_digest
from gisdata.formats.sqlite_files import content_digest, has_values
from workflows import PACKAGES
from workflows.config.left_out import left_out_warnings
from workflows.config.paths import file_digests, file_names
from workflows.config.schema import FILE_KEYS, Config
from workflows.config.validation import default_config
from workflows.project_files import Output, is_result, newest
from workflows.running.sources import DISPENSABLE, kept_files
from workflows.running.stage_table import FUELS, Stage

RECORD = "stages/{}.json"
INTERRUPTED = "it was interrupted"
_OF_GRANTS = ("business.subsidies.", "business.vat_rate", "business.dwelling_m2")
_MOST_KEYS_NAMED = 3
# They estimate nothing, so what another version of heatplan wrote is better than no plan.
_ONLY_READING = ("extract", "weather")


class Inputs(BaseModel, frozen=True):
    """All that a stage's outputs depend on. Files count by their content."""

    program: str
    settings: dict[str, Any]
    files: dict[str, str | None]
    stages: dict[str, str | None]
    warnings: list[str] = []
    """What there is to say about the settings themselves."""


class Record(BaseModel, frozen=True):
    """A stage's last run."""

    format_version: int = FORMAT_VERSION
    inputs: Inputs
    outputs: dict[str, str | None]
    replaced: dict[str, str | None] = {}
    """The outputs of an earlier run that lay in the project when this one ended."""
    interrupted: bool
    warnings: list[str]
    seconds: float

    def fingerprint(self) -> str:
        """Return what later stages see of this run."""
        return hashlib.sha256(repr((self.outputs, self.warnings)).encode()).hexdigest()


def read_record(folder: Path, name: str) -> Record | None:
    """Return a stage's record. One that is missing or unreadable only means that the stage runs again."""
    try:
        return Record.model_validate_json(read_text(folder / RECORD.format(name)))
    except (FileNotFoundError, ValidationError):
        return None


def plan_id(folder: Path) -> str | None:
    """Return what tells the project's present plan from any other."""
    record = read_record(folder, "optimise")
    return record.fingerprint() if record else None


def current_inputs(folder: Path, config: Config, stage: Stage) -> Inputs:
    """Describe what the stage would be made from now."""
    settings = {key: value for key, value in config.flat().items() if stage.reads(key)}
    if stage.name == "extract" and not config.buildings.file:
        settings = _without_fuels(settings)
    if stage.name == "demand" and (renovation := config.renovation_in_plan()).share:
        # These follow from keys that a solve takes as options, which the stage therefore cannot list.
        settings |= {"renovated_share": renovation.share, "renovated_saving_share": renovation.flat_saving_share}
    if stage.name == "optimise" and config.business.subsidies.in_plan:
        settings |= {key: value for key, value in config.flat().items() if key.startswith(_OF_GRANTS)}
    earlier = {name: read_record(folder, name) for name in stage.needs}
    # A stage that takes the whole config only lists it, and reads none of the files that it names.
    named_files = {} if "" in stage.settings else {key: settings[key] for key in FILE_KEYS if settings.get(key)}
    # A file counts by its name and content, so that a scenario in another folder can take a stage over.
    settings |= {key: file_names(value) for key, value in named_files.items()}
    kept = {path: input_digest(folder / path) for path in kept_files(folder, config, stage.name)}
    return Inputs(
        program=program(),
        settings=settings,
        files=file_digests(folder, named_files) | kept,
        stages={name: record.fingerprint() if record else None for name, record in earlier.items()},
        warnings=left_out_warnings(config) if stage.name == "optimise" else [],
    )


def reasons_to_run(folder: Path, stage: Stage, record: Record | None, now: Inputs) -> list[str]:
    """Say why a stage is out of date. No reason means that it is up to date."""
    if record is None:
        return ["it has not run yet"]
    then = record.inputs
    outputs = dict(record.outputs)
    if missing := [key for key, content in now.files.items() if content is None and key.split()[0] in DISPENSABLE]:
        now = now.model_copy(update={"files": now.files | {key: then.files.get(key) for key in missing}})
        outputs.pop(Output.DATA_CHECK, None)  # no stage reads it, and it repeats the table that was withheld
        if stage.name in _ONLY_READING and record.format_version == FORMAT_VERSION:
            now = _as_read_then(folder, then, now)
    reasons = [INTERRUPTED] if record.interrupted else []
    if then.program != now.program:
        reasons.append("heatplan's version has changed")
    keys = [key for key in now.settings | then.settings if now.settings.get(key) != then.settings.get(key)]
    reasons += [
        f"{key} changed from {_shown(then.settings.get(key))} to {_shown(now.settings.get(key))}"
        for key in keys[:_MOST_KEYS_NAMED]
    ]
    if len(keys) > _MOST_KEYS_NAMED:
        reasons.append(f"{len(keys) - _MOST_KEYS_NAMED} more settings changed")
    if then.warnings != now.warnings and not reasons:
        reasons.append("the settings ask for other technologies")
    reasons += [
        f"{now.settings.get(key, key)} {'has changed' if content else 'is missing'}"
        for key, content in now.files.items()
        if content != then.files.get(key) and key.split()[0] not in keys
    ]
    reasons += [f"{name} has new results" for name, seen in now.stages.items() if seen != then.stages.get(name)]
    for path, written in outputs.items():
        found = newest(folder, path)
        if not has_content(found, written):
            reasons.append(f"{path} is {'not as it was written' if found.is_file() else 'missing'}")
    return reasons


def _as_read_then(folder: Path, then: Inputs, now: Inputs) -> Inputs:
    """Leave out the changes that are no reason to read a missing file again, such as another version of heatplan."""
    settings = now.settings
    if settings.get("buildings.file") and has_values(folder / Output.EXTRACT, "outlines", "fuel_kwh"):
        if not any(key.startswith(FUELS) for key in then.settings):  # that version left the fuel unconverted
            return now.model_copy(update={"settings": then.settings})
    else:
        settings = _without_fuels(settings)
    # A setting that only one of two versions has is no change, unless the user has set it.
    usual = default_config().flat()
    settings = {key: value for key, value in settings.items() if key in then.settings or value != usual.get(key)}
    return now.model_copy(update={"program": then.program, "settings": then.settings | settings})


def _without_fuels(settings: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in settings.items() if not key.startswith(FUELS)}


def has_content(path: Path, *digests: str | None) -> bool:
    """Tell whether a file has one of these digests. Records of earlier releases have that of a GeoPackage's bytes."""
    return path.is_file() and (content_digest(path) in digests or digest(path) in digests)


def is_edited(folder: Path, record: Record | None, output: str) -> bool:
    """Tell whether someone other than heatplan may have changed an output. Without a record, that is any result."""
    if not (folder / output).is_file():
        return False
    if record is None:
        return is_result(output)
    return not has_content(folder / output, record.outputs.get(output), record.replaced.get(output))


def _shown(value: object) -> str:
    if value is None:
        return "null"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


@cache
def program() -> str:
    """Return the version and a digest of the code, since two installs from git can share a version."""
    code = hashlib.sha256()
    for package in PACKAGES:
        for path in sorted(Path(str(resources.files(package))).rglob("*")):
            if path.suffix in (".py", ".yaml", ".csv", ".html", ".css", ".js"):
                code.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{program_version()}+{code.hexdigest()[:12]}"
