"""Find a stage's code by its name. It is imported only when it runs, which keeps an up-to-date run quick."""

from importlib import import_module

from workflows.running.task import Done, Task


def run_stage(name: str, task: Task) -> Done:
    """Call the function `run` of the stage's module."""
    from gisdata.schemas import text_outside_arrow  # slow to import

    with text_outside_arrow():
        done: Done = import_module(f"workflows.stages.{name}").run(task)
    return done


def preload_stages() -> None:
    """Import the stages that are slow to import."""
    for name in ("extract", "weather", "demand", "loads", "potentials", "optimise", "export"):
        import_module(f"workflows.stages.{name}")
