"""The boundary for whole-space kernels: shortest-path trees and the steps of an embedding."""

import numpy as np

cimport numpy as cnp
from libc.stdint cimport int32_t

from .buffers cimport doubles, indices, int32s
from .dijkstra cimport Tree, dijkstra, step_down
from .embed cimport decrement_weights, fill_lanes, find_farthest
from .lattice cimport LatticeC, reversed_lattice
from .runtime cimport NO_NODE
from .networks cimport Adjacency, Lattice

cnp.import_array()


def shortest_tree(network, sources, parents=None, bint backwards=False):
    """Distances from the nearest source, filling `parents` if given.

    `backwards` turns a grid's steps round. For a graph, pass its reverse instead.
    """
    cdef Tree tree = Tree(network.size, NULL, NULL)
    cdef size_t count = len(sources)
    cdef const int32_t* roots = indices(sources, count, 0, tree.size)
    cdef Adjacency graph
    cdef Lattice cells
    cdef LatticeC lattice
    distances = np.empty(tree.size)
    tree.distances = doubles(distances, tree.size)
    if parents is not None:
        tree.parents = int32s(parents, tree.size)
    if isinstance(network, Adjacency):
        graph = network
        with nogil:
            dijkstra(&graph.arcs, graph.lightest, roots, count, tree)
    else:
        cells = network
        cells.connect()
        lattice = reversed_lattice(&cells.lattice) if backwards else cells.lattice
        with nogil:
            dijkstra(&lattice, lattice.cheapest, roots, count, tree)
    return distances


def descend(network, distances, parents, int32_t node, Py_ssize_t steps):
    """The nodes met in up to `steps` steps from a node towards the roots of a backward tree."""
    cdef int32_t size = network.size
    cdef Tree tree = Tree(size, doubles(distances, size), int32s(parents, size))
    cdef Lattice cells = network if isinstance(network, Lattice) else None
    cdef list nodes = []
    if cells is not None:
        cells.connect()
    while 0 <= node < size and len(nodes) <= steps:
        nodes.append(node)
        node = tree.parents[node] if cells is None else step_down(&cells.lattice, tree, node)
    return nodes


def farthest(scores, components, int32_t count):
    """Each component's node of highest score."""
    cdef int32_t size = len(scores)
    nodes = np.full(count, NO_NODE, np.int32)
    cdef const double* values = doubles(scores, size)
    cdef const int32_t* groups = indices(components, size, 0, count)
    cdef int32_t* out = int32s(nodes, count)
    with nogil:
        find_farthest(values, groups, size, out)
    return nodes


def decrement(Adjacency residual not None, coordinate):
    """Lower the weights, in place, by what a new coordinate accounts for."""
    cdef const double* values = doubles(coordinate, residual.size)
    residual.lightest = 0
    with nogil:
        decrement_weights(&residual.arcs, residual.size, values)


def store_lanes(table, list columns, list lanes, double unit):
    """Write each column into its lane of the table, in whole units."""
    cdef size_t size = table.shape[0], width = table.shape[1], count = len(columns), i
    cdef int32_t* out = int32s(table, size * width)
    slots = np.array(lanes, np.int32)
    addresses = np.empty(count, np.uintp)
    cdef const int32_t* where = indices(slots, count, 0, width)
    cdef const double** sources = <const double**>cnp.PyArray_DATA(addresses)
    for i in range(count):
        sources[i] = doubles(columns[i], size)
    with nogil:
        fill_lanes(out, size, width, sources, where, count, unit)
