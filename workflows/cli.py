"""The command line. It imports the rest only inside a command, so that `--help` answers at once."""

import gc
import os
import sys
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from gisdata.errors import OUT_OF_MEMORY, HeatplanError, InputError, is_out_of_memory
from workflows.project_files import COPIES, WORD_REPORT, Output
from workflows.running.stage_table import STAGES

app = typer.Typer(
    help="Plan which streets of a town get a heat network, and how every other building is heated.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

# With Python's own threshold, a tenth of a run goes to collections that find nothing among the libraries' objects.
GC_THRESHOLD = 20_000
_INTERRUPTED = 130

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The project's folder.", show_default=False)]


def _option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


OsmFile = Annotated[Path | None, _option("--osm", "FILE", ".osm.pbf, .osm, .osm.gz or .osm.bz2.")]
OutFolder = Annotated[Path, _option("--out", "DIR", "The folder for the results.")]
Place = Annotated[str | None, _option("--place", "NAME", "Or download this municipality.")]
Area = Annotated[str | None, _option("--area", "NAME", "Plan this municipality of the file.")]
Boundary = Annotated[Path | None, _option("--boundary", "FILE", "Or plan inside these polygons.")]
Assignments = Annotated[list[str] | None, _option("--set", "KEY=VALUE", "Any setting; repeatable.")]
TimeLimit = Annotated[
    float | None, _option("--time-limit", "S", "Seconds to optimise (60; none in dispatch and pathway).")
]
Gap = Annotated[float | None, _option("--gap", "G", "Stop at this proved gap (0.001).")]


def _settings(
    assignments: list[str] | None, time_limit: float | None, gap: float | None, **more: object
) -> dict[str, Any]:
    from workflows.config.options import parse_assignment

    short = {"solver.time_limit_s": time_limit, "solver.gap": gap, **more}
    return dict(map(parse_assignment, assignments or [])) | {key: x for key, x in short.items() if x is not None}


def _map_data(osm: Path | None, place: str | None, area: str | None, boundary: Path | None) -> dict[str, object]:
    given = [flag for flag, value in {"--place": place, "--area": area, "--boundary": boundary}.items() if value]
    if len(given) > 1:
        raise InputError(f"{given[0]} and {given[1]} both name the area.\nGive one of them.")
    return {"osm.file": osm, "area.place": place, "area.name": area, "area.boundary_file": boundary}


def _add_command(name: str, purpose: str, action: Callable[[Path, dict[str, Any]], None]) -> None:
    """Add a command that takes a project and the options that are saved in its heatplan.yaml."""

    @app.command(name, help=purpose, short_help=purpose)
    def command(
        folder: Folder,
        osm: OsmFile = None,
        place: Place = None,
        area: Area = None,
        boundary: Boundary = None,
        assignments: Assignments = None,
        time_limit: TimeLimit = None,
        gap: Gap = None,
    ) -> None:
        action(folder, _settings(assignments, time_limit, gap, **_map_data(osm, place, area, boundary)))


def _run(folder: Path, settings: dict[str, Any], until: str = "export") -> None:
    from workflows import project
    from workflows.outputs import plan_wording

    summary = project.run(folder, settings, until=until)
    if summary is None:
        outputs = [output for output in STAGES[until].outputs if output not in COPIES.values()]
        shown = dict.fromkeys("potentials" if output.startswith("potentials/") else output for output in outputs)
        print(f"Results: {', '.join(str(folder / output) for output in shown)}")
        return
    print(*plan_wording.describe(summary), sep="\n")
    print(f"Open {folder / Output.PLAN} in QGIS, or read {folder / Output.REPORT}.")


def _init(folder: Path, settings: dict[str, Any]) -> None:
    from workflows import project

    print(f"Wrote {project.init(folder, settings)}. Change what you like in it, then use heatplan run.")


_add_command("run", "Create the project if needed, and run every stage that is out of date.", _run)
_add_command("init", "Only write a commented heatplan.yaml.", _init)


@app.command()
def status(folder: Folder) -> None:
    """Say which stages are out of date, and why."""
    from workflows import project
    from workflows.running.progress import Progress
    from workflows.running.word_record import warn_of_outdated_word

    for name, reasons in project.status(folder).items():
        print(f"{name:<10}", f"out of date: {'; '.join(reasons)}" if reasons else "up to date")
    warn_of_outdated_word(folder, Progress())


@app.command()
def publish(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of the results.")]) -> None:
    """Put in place the results that a stopped command has left, without solving."""
    from workflows import project

    print(f"The results are in {folder}." if project.publish(folder) else f"No finished results wait in {folder}.")


@app.command()
def refresh(
    folder: Folder, osm: OsmFile = None, assignments: Assignments = None, time_limit: TimeLimit = None, gap: Gap = None
) -> None:
    """Take newer OSM data, plan again, and say what changed."""
    from workflows.outputs import wording
    from workflows.refresh import refresh

    changes = refresh(folder, _settings(assignments, time_limit, gap, **{"osm.file": osm}))
    print(*wording.describe_changes(changes, folder), sep="\n")


@app.command()
def demo(
    folder: Folder = Path("heatplan-demo"),
    assignments: Assignments = None,
    time_limit: TimeLimit = None,
    gap: Gap = None,
) -> None:
    """Plan a real place, offline."""
    from workflows.demo import prepare_demo

    _run(folder, prepare_demo(folder) | _settings(assignments, time_limit, gap))


Workers = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Processes on this machine (one per core).", show_default=False)
]
Scheduler = Annotated[str | None, _option("--scheduler", "ADDRESS", "Or use this dask cluster.")]


@app.command()
def scenarios(
    folder: Folder,
    workers: Workers = None,
    scheduler: Scheduler = None,
    assignments: Assignments = None,
    time_limit: TimeLimit = None,
    gap: Gap = None,
) -> None:
    """Solve the project's scenarios, and grade its streets."""
    from workflows.scenarios.run import describe, run_scenarios

    summary = run_scenarios(folder, _settings(assignments, time_limit, gap), workers=workers, scheduler=scheduler)
    print(*describe(summary, folder), sep="\n")


@app.command()
def batch(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The region's folder.")],
    osm: OsmFile = None,
    admin_level: Annotated[int | None, _option("--admin-level", "N", "OSM's level of municipalities (8).")] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    assignments: Assignments = None,
    time_limit: TimeLimit = None,
    gap: Gap = None,
) -> None:
    """Plan every municipality of an extract."""
    from workflows.batch.run import describe, run_batch

    settings = _settings(assignments, time_limit, gap, **{"osm.file": osm, "batch.admin_level": admin_level})
    print(*describe(run_batch(folder, settings, workers=workers, scheduler=scheduler), folder), sep="\n")


for _stage in STAGES.values():
    if _stage.name != "report":
        _add_command(_stage.name, _stage.purpose, partial(_run, until=_stage.name))


@app.command()
def report(
    folder: Folder,
    word: Annotated[bool, typer.Option("--word", help=f"Also write {WORD_REPORT}, to be finished in Word.")] = False,
    osm: OsmFile = None,
    place: Place = None,
    area: Area = None,
    boundary: Boundary = None,
    assignments: Assignments = None,
    time_limit: TimeLimit = None,
    gap: Gap = None,
) -> None:
    """Write the page for the council, or a plan to edit in Word."""
    settings = _settings(assignments, time_limit, gap, **_map_data(osm, place, area, boundary))
    if not word:
        _run(folder, settings, until="report")
        return
    from workflows.word.run import write_word_report

    print(f"Open {write_word_report(folder, settings)} in Word or LibreOffice, and complete the yellow places.")


solve = typer.Typer(help="Solve one model on its own.", no_args_is_help=True, rich_markup_mode=None)
app.add_typer(solve, name="solve")


def _solve(model: str, source: Path, out: Path, settings: dict[str, Any], **options: bool) -> None:
    from workflows.solve.by_name import solve_function
    from workflows.solve.descriptions import DESCRIPTIONS

    summary = solve_function(model)(source, out, settings, **options)
    print(*DESCRIPTIONS[model](summary), f"The results are in {out}.", sep="\n")


def _add_model(name: str, purpose: str, inputs: str) -> None:
    @solve.command(name, help=purpose, short_help=purpose)
    def command(
        source: Annotated[Path, typer.Argument(metavar="INPUT", help=inputs)],
        out: OutFolder,
        assignments: Assignments = None,
        time_limit: TimeLimit = None,
        gap: Gap = None,
    ) -> None:
        _solve(name.replace("-", "_"), source, out, _settings(assignments, time_limit, gap))


_add_model(
    "network",
    "Find the most profitable heating or cooling network, and size its pipes.",
    "A project, tables, or the files of dhmin.",
)
_add_model(
    "raster", "Plan a region's heat and power on a grid of cells, within its potentials.", "A project, or tables."
)
_add_model(
    "multi-energy", "Plan electricity, gas and heat networks together.", "A project, tables, or the files of rivus."
)
_add_model(
    "dispatch", "Size and run plants, links and storage hour by hour.", "A project, tables, or a workbook of urbs."
)
_add_model(
    "loop",
    "Plan the networks, size batteries by district, and plan again with lower peaks.",
    "What multi-energy takes.",
)


@solve.command()
def pathway(
    source: Annotated[Path, typer.Argument(metavar="INPUT", help="A project, or tables.")],
    out: OutFolder,
    publishable: Annotated[
        bool, typer.Option("--publishable", help="Write nothing that stands for fewer than five addresses.")
    ] = False,
    assignments: Assignments = None,
    time_limit: TimeLimit = None,
    gap: Gap = None,
) -> None:
    """Say what to build by when, and draw a statutory plan's maps."""
    _solve("pathway", source, out, _settings(assignments, time_limit, gap), publishable=publishable)


@app.command()
def plot(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The results of solve dispatch.")],
    out: Annotated[Path | None, _option("--out", "DIR", "Another folder for the plots.")] = None,
    site: Annotated[list[str] | None, _option("--site", "NAME", "Only this one; repeatable.")] = None,
    commodity: Annotated[list[str] | None, _option("--commodity", "NAME", "Only this one; repeatable.")] = None,
    first_step: Annotated[int | None, _option("--first-step", "T", "Start after this step.")] = None,
    steps: Annotated[int | None, _option("--steps", "N", "Show so many steps.")] = None,
) -> None:
    """Draw a saved hourly result, without solving again."""
    from workflows.solve import saved

    files = saved.plot(folder, out, sites=site or (), commodities=commodity or (), first_step=first_step, steps=steps)
    print(*files, sep="\n")


def _show_version(wanted: bool) -> None:
    if wanted:
        from gisdata.about import program_version

        print(f"heatplan {program_version()}")
        raise typer.Exit


@app.callback()
def _options(
    _version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run a command, and turn what the user can mend into a message and an exit status."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows console may lack the letters of a place name
    sys.unraisablehook = _report_unraisable
    gc.set_threshold(GC_THRESHOLD)
    try:
        app()
    except HeatplanError as error:
        print(error, file=sys.stderr)
        _exit(error.exit_status)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        print(f"{cause}.\nCheck the path, your rights to it and the free disk space.", file=sys.stderr)
        _exit(InputError.exit_status)
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        print(OUT_OF_MEMORY, file=sys.stderr)
        _exit(InputError.exit_status)
    except SystemExit as stop:
        if stop.code == _INTERRUPTED:
            print("Stopped. Earlier results are whole, and the next run carries on.", file=sys.stderr)
        _exit(stop.code if isinstance(stop.code, int) else 0)


def _report_unraisable(unraisable: "sys.UnraisableHookArgs") -> None:
    """A workbook that met a full disk fails a second time as Python disposes of it. The first is reported."""
    if not isinstance(unraisable.exc_value, OSError):
        sys.__unraisablehook__(unraisable)


def _exit(exit_status: int) -> None:
    """Leave without waiting for a solver that overran its time limit. All files are written by now."""
    if any(not thread.daemon for thread in threading.enumerate() if thread is not threading.main_thread()):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(exit_status)
    sys.exit(exit_status)
