"""What `report.docx` was made from, and whether it has been edited since. This module loads fast."""

from pathlib import Path

from gisdata.about import FORMAT_VERSION
from gisdata.formats.files import digest, read_json_or_empty, write_json
from workflows.project_files import WORD_RECORD, WORD_REPORT, Output
from workflows.running.progress import Progress
from workflows.running.records import read_record

# Between them these hold all that the document shows.
_SOURCES = {"report": Output.REPORT, "potentials": Output.POTENTIALS}


def _sources(folder: Path) -> dict[str, str | None]:
    records = {output: read_record(folder, stage) for stage, output in _SOURCES.items()}
    return {output: record.outputs.get(output) if record else None for output, record in records.items()}


def write_word_record(path: Path, folder: Path, document: Path) -> None:
    """Note a new document's content, and the results that it shows."""
    write_json(path, {"format_version": FORMAT_VERSION, "digest": digest(document), "sources": _sources(folder)})


def is_word_edited(folder: Path) -> bool:
    """Tell whether the project has a document that is not as heatplan wrote it."""
    return digest(folder / WORD_REPORT) not in (None, read_json_or_empty(folder / WORD_RECORD).get("digest"))


def warn_of_outdated_word(folder: Path, progress: Progress) -> None:
    """Say if the project's document shows other results than its page."""
    if not (folder / WORD_REPORT).is_file():
        return
    then = read_json_or_empty(folder / WORD_RECORD).get("sources")
    if then and then != _sources(folder):
        remedy = "heatplan report --word writes it anew, and keeps an edited one in edited/."
        progress.say("warning", f"{WORD_REPORT} shows earlier results, and was left as it is. {remedy}")
