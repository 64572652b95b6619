"""Keep the one-time compilation of the search and the bound out of the time limit."""

import numpy as np

from model.clock import Clock
from model.network.bound import lower_bound
from model.network.graph import Graph, NetworkPrices
from model.network.search import search


def compile_kernels() -> None:
    """Run both on a single street. numba compiles them on first use and keeps them on disk."""
    first, second, one = np.array([0]), np.array([1]), np.ones(1)
    graph = Graph(2, first, second, first, design_kw=one, mean_kw=one, loss_kw=one, loss_share=0 * one)
    prices = NetworkPrices(edge=-np.ones((1, 1)), capacity=one, site=one, feed=one)
    search(graph, prices, trials=0, seed=0, clock=Clock(0))
    lower_bound(graph, prices)
