"""Municipal heat planning: which streets get a heat network, and how every other building is heated.

    import heatplan

    heatplan.run("schaan", {"osm.file": "liechtenstein.osm.pbf", "area.name": "Schaan"})
    plan = heatplan.open("schaan")
    plan.pipes.plot()

docs/python.md describes every name. Each is imported when it is first used, so `import heatplan` is quick.
"""

import pkgutil
import runpy
from pathlib import Path
from typing import TYPE_CHECKING

# Refuse a user's file that hides one of our packages. The check is run by path, as `workflows` may be the hidden one.
runpy.run_path(str(Path(__file__).parents[1] / "workflows" / "__init__.py"))

# Without `open`, so that a star import does not hide the builtin. Type checkers need the list spelled out.
__all__ = [
    "HeatplanError",
    "InfeasibleError",
    "InputError",
    "Plan",
    "SolverError",
    "init",
    "load_dispatch",
    "plot_dispatch",
    "refresh",
    "run",
    "run_batch",
    "run_scenarios",
    "solve_dispatch",
    "solve_loop",
    "solve_multi_energy",
    "solve_network",
    "solve_pathway",
    "solve_raster",
    "status",
    "write_word_report",
]

_ORIGINS = {
    "run": "workflows.project:run",
    "init": "workflows.project:init",
    "status": "workflows.project:status",
    "open": "workflows.saved_plan:open_plan",
    "Plan": "workflows.saved_plan:Plan",
    "refresh": "workflows.refresh:refresh",
    "write_word_report": "workflows.word.run:write_word_report",
    "run_scenarios": "workflows.scenarios.run:run_scenarios",
    "run_batch": "workflows.batch.run:run_batch",
    "solve_network": "workflows.solve.network:solve_network",
    "solve_raster": "workflows.solve.raster:solve_raster",
    "solve_multi_energy": "workflows.solve.multi_energy:solve_multi_energy",
    "solve_dispatch": "workflows.solve.dispatch:solve_dispatch",
    "solve_loop": "workflows.solve.loop:solve_loop",
    "solve_pathway": "workflows.solve.pathway:solve_pathway",
    "load_dispatch": "workflows.solve.saved:load",
    "plot_dispatch": "workflows.solve.saved:plot",
    "HeatplanError": "gisdata.errors:HeatplanError",
    "InputError": "gisdata.errors:InputError",
    "InfeasibleError": "gisdata.errors:InfeasibleError",
    "SolverError": "gisdata.errors:SolverError",
}

if TYPE_CHECKING:  # the same names, for editors and type checkers
    from gisdata.errors import HeatplanError, InfeasibleError, InputError, SolverError
    from workflows import saved_plan
    from workflows.batch.run import run_batch
    from workflows.project import init, run, status
    from workflows.refresh import refresh
    from workflows.saved_plan import Plan
    from workflows.scenarios.run import run_scenarios
    from workflows.solve import saved
    from workflows.solve.dispatch import solve_dispatch
    from workflows.solve.loop import solve_loop
    from workflows.solve.multi_energy import solve_multi_energy
    from workflows.solve.network import solve_network
    from workflows.solve.pathway import solve_pathway
    from workflows.solve.raster import solve_raster
    from workflows.word.run import write_word_report

    open = saved_plan.open_plan
    load_dispatch = saved.load
    plot_dispatch = saved.plot
    __version__: str
else:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return pkgutil.resolve_name("gisdata.about:program_version")()
        if name not in _ORIGINS:
            raise AttributeError(f"module 'heatplan' has no attribute {name!r}")
        return pkgutil.resolve_name(_ORIGINS[name])

    def __dir__() -> list[str]:
        return [*_ORIGINS, "__version__"]
