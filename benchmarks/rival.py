"""Run one rival on one input, and print what it had as JSON: python -m benchmarks.rival NAME INPUT SECONDS"""

import json
import os
import sys
import time
from pathlib import Path

import numpy as np

from benchmarks.literal_network import literal_model
from benchmarks.peers import dhnx_model, topotherm_model
from model.solving.clock import Clock
from model.solving.solver import Program
from workflows.solve.network.input import gather

MODELS = {"literal": literal_model, "topotherm": topotherm_model, "dhnx": dhnx_model}

if __name__ == "__main__":
    problem = gather(Path(sys.argv[2]), {}, quiet=True).problem
    started = time.monotonic()
    program = Program(MODELS[sys.argv[1]](problem))
    clock = Clock(float(sys.argv[3]))
    outcome = program.solve_integer(None, known_bound=-np.inf, absolute_gap=1, clock=clock, integrality=1e-6)
    figures = {
        "objective_eur": outcome.best.objective if outcome.best else None,
        "lower_bound_eur": outcome.bound,
        "build_s": clock.started - started,
        "solve_s": time.monotonic() - clock.started,
    }
    print(json.dumps(figures), flush=True)
    os._exit(0)  # HiGHS may still be inside a step that overran the time limit
