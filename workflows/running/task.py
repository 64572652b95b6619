"""What the runner hands to a stage, and what it gets back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from workflows.config.schema import Config
from workflows.project_files import Output, newest
from workflows.running.records import Record


@dataclass(frozen=True)
class Task:
    """One run of one stage."""

    folder: Path
    config: Config
    temp_paths: Mapping[str, Path]
    """Where to write each output. The runner moves them into place once all are whole."""
    earlier: Mapping[str, Record]
    """The records of the stages that it needs."""
    report: Callable[[str], None]
    """Shows what the stage is doing."""
    say: Callable[[str], None]
    """Prints a line that stays."""

    def path(self, file: Output | str) -> Path:
        """Return where an earlier output, or a file that the config names, lies."""
        return newest(self.folder, file)


@dataclass(frozen=True)
class Done:
    """A stage's result in a line, and what the user should know about it."""

    headline: str
    warnings: list[str] = field(default_factory=list)
    interrupted: bool = False
