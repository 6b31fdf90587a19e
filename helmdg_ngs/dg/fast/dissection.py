"""Nested dissection: halving the mesh again and again, each time across few unknowns."""

from dataclasses import dataclass

import numpy as np

from helmdg_ngs.meshes.topology import Topology

_SMALLER_HALF = 0.3  # at least


@dataclass(frozen=True)
class Level:
    """Clusters of triangles. Clusters 2i and 2i + 1 halve cluster `parents[i]` one level up."""

    parents: np.ndarray
    #: The triangles that are a cluster on their own here, and the numbers of those clusters.
    triangles: np.ndarray
    clusters: np.ndarray


def dissect(cells: Topology, weights: np.ndarray) -> list[Level]:
    """The levels from the two halves of the mesh down. Cutting edge e costs `weights[e]`."""
    orders = np.argsort(_sweeps(cells), axis=1, kind="stable")
    plus, minus = cells.edge_triangles[~cells.outer].T
    weights = weights[~cells.outer]
    levels, sizes, parents = [], np.array([len(cells.triangles)]), np.array([0])
    rank, cluster = np.empty((2, len(cells.triangles)), dtype=np.int64)
    # Each row of `orders` lists the triangles cluster by cluster, and within one by its sweep.
    while len(sizes):
        count, starts = orders.shape[1], np.cumsum(sizes) - sizes
        owner = np.repeat(np.arange(len(sizes)), sizes)
        share = (np.arange(count) - starts[owner]) / sizes[owner]
        balanced = np.abs(share - 0.5) <= 0.5 - _SMALLER_HALF
        costs = np.full(orders.shape, np.inf)
        for cost, order in zip(costs, orders, strict=True):
            rank[order] = np.arange(count)
            first, last = np.minimum(rank[plus], rank[minus]), np.maximum(rank[plus], rank[minus])
            change = np.bincount(first + 1, weights, count + 1)
            cut = np.cumsum(change - np.bincount(last + 1, weights, count + 1))[:-1]
            np.divide(cut + 0.5, share * (1 - share), out=cost, where=balanced)
        cheapest = costs.min(axis=0)
        best = np.flatnonzero(cheapest == np.minimum.reduceat(cheapest, starts)[owner])
        split = best[np.searchsorted(best, starts)]
        halves = 2 * owner + (np.arange(count) >= split[owner])
        chosen = orders[costs[:, split].argmin(axis=0)[owner], np.arange(count)]
        cluster[chosen] = halves

        sizes = np.bincount(halves)
        alone = sizes[halves] == 1
        levels.append(Level(parents, chosen[alone], halves[alone]))
        parents = np.flatnonzero(sizes > 1)
        orders = np.take_along_axis(orders, np.argsort(cluster[orders], kind="stable"), axis=1)
        orders, sizes = orders[:, ~alone], sizes[parents]
        uncut = cluster[plus] == cluster[minus]
        plus, minus, weights = plus[uncut], minus[uncut], weights[uncut]
    return levels


def _sweeps(cells: Topology) -> np.ndarray:
    """Orders in which to look for a cut: along four directions, and from fine to coarse.

    The last finds the short rings around a corner towards which the mesh is graded.
    """
    x, y = cells.points[cells.triangles].mean(axis=1).T
    finest = np.full(len(cells.points), np.inf)
    np.minimum.at(finest, cells.edges, cells.edge_lengths[:, None])
    return np.array([x, y, x + y, x - y, np.log(finest[cells.triangles]).sum(axis=1)])
