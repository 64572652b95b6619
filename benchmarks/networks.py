"""heatplan beside the literal formulation and two peers: python -m benchmarks.networks GRAPHS_FOLDER

All parts together take about two hours. A peer that is not installed is left out.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.peers import with_demand_at_nodes
from benchmarks.process import measure, print_heading, print_row
from gisdata.formats.files import read_json

GRAPHS = ("pasing", "lauf", "liechtenstein", "aachen", "aachen-all-ways")
_LITERAL_S, _PEER_S, _MOST_BUILD_S = 600, 60, 120
_LIMITED_SHARE = 0.5

Change = Callable[[pd.DataFrame, pd.DataFrame], tuple[pd.DataFrame, pd.DataFrame]]


def _heatplan(graph: Path, scratch: Path, *options: str) -> dict[str, Any]:
    seconds, gb = measure("-m", "workflows", "solve", "network", graph, "--out", scratch / "out", *options)
    return read_json(scratch / "out" / "summary.json") | {"process_s": seconds, "gb": gb}


def _rival(name: str, graph: Path, seconds: int) -> str:
    command = [sys.executable, "-m", "benchmarks.rival", name, str(graph), str(seconds)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=seconds + _MOST_BUILD_S)
    except subprocess.TimeoutExpired:
        return f"no model after {_MOST_BUILD_S} s"
    run = json.loads(done.stdout.splitlines()[-1])
    found = "no network" if run["objective_eur"] is None else _thousands(run["objective_eur"])
    return f"{found}, bound {_thousands(run['lower_bound_eur'])} ({run['build_s']:.0f} + {run['solve_s']:.0f} s)"


def _thousands(objective_eur: float) -> str:
    return f"{0 - objective_eur / 1000:,.1f}"


def _brief(summary: dict[str, Any]) -> str:
    return f"{_thousands(summary['objective_eur'])}, gap {summary['gap']:.2%} ({summary['seconds']['solve']:.1f} s)"


def _changed(graph: Path, scratch: Path, change: Change, parameters: str = "") -> Path:
    copy = scratch / "changed"
    shutil.rmtree(copy, ignore_errors=True)
    copy.mkdir()
    edges, nodes = change(pd.read_csv(graph / "edges.csv"), pd.read_csv(graph / "nodes.csv"))
    edges.to_csv(copy / "edges.csv", index=False)
    nodes.to_csv(copy / "nodes.csv", index=False)
    (copy / "parameters.yaml").write_text((graph / "parameters.yaml").read_text() + parameters)
    return copy


def _moved_sources(edges: pd.DataFrame, nodes: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    return edges, nodes.assign(source_kw=np.random.default_rng(1).permutation(nodes["source_kw"].to_numpy()))


def _own_rows(graph: Path, scratch: Path, limit: list[str]) -> list[str]:
    full = _heatplan(graph, scratch, *limit)
    fed_kw = pd.read_excel(scratch / "out" / "results.xlsx", "sources", engine="calamine")["capacity_kw"]

    def limited_sources(edges: pd.DataFrame, nodes: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        return edges, nodes.assign(source_kw=nodes["source_kw"].clip(upper=_LIMITED_SHARE * fed_kw.max()))

    return [
        _brief(full),
        f"{full['process_s']:.0f} s, {full['gb']:.2f} GB",
        _brief(_heatplan(graph, scratch, "--time-limit", "6")),
        _brief(_heatplan(_changed(graph, scratch, _moved_sources), scratch, *limit)),
        _brief(_heatplan(_changed(graph, scratch, limited_sources), scratch, *limit)),
    ]


def _peer_row(graph: Path, scratch: Path, peers: list[str], *, forced: bool) -> list[str]:
    changed = _changed(graph, scratch, with_demand_at_nodes, "\nforced_connection: true\n" if forced else "")
    return [_brief(_heatplan(changed, scratch, "--gap", "0.005")), *(_rival(peer, changed, _PEER_S) for peer in peers)]


def main() -> None:
    """Print one table per part. Profits are in thousand euros a year."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--parts", nargs="+", default=["heatplan", "literal", "profit-peer", "forced-peers"])
    parser.add_argument("--graphs", nargs="+", default=GRAPHS)
    parser.add_argument("--time-limit", default="60", help="seconds for heatplan in its own part")
    options = parser.parse_args()
    peers = [name for name in ("topotherm", "dhnx") if find_spec(name)]
    choosing = [name for name in peers if name != "dhnx"]
    parts: dict[str, tuple[list[str], Callable[[Path, Path], list[str]]]] = {
        "heatplan": (
            [f"{options.time_limit} s", "Whole process", "6 s", "Sources moved", "Sources limited"],
            partial(_own_rows, limit=["--time-limit", options.time_limit]),
        ),
        "literal": ([f"Literal, {_LITERAL_S} s"], lambda graph, _: [_rival("literal", graph, _LITERAL_S)]),
        "profit-peer": (["heatplan", *choosing], partial(_peer_row, peers=choosing, forced=False)),
        "forced-peers": (["heatplan", *peers], partial(_peer_row, peers=peers, forced=True)),
    }
    for part in options.parts:
        headings, row = parts[part]
        print_heading(["Graph", *headings])
        for name in options.graphs:
            with tempfile.TemporaryDirectory() as scratch:
                print_row([f"`{name}`", *row(options.folder / name, Path(scratch))])


if __name__ == "__main__":
    main()
