"""Taking saved files apart and forging them, by docs/saved-files.md and not by the library.

As a program it fuzzes the loader: python tests/saved_files.py SECONDS [FIRST_SEED]
"""

import faulthandler
import json
import random
import struct
import sys
import tempfile
import time
import zlib
from itertools import count
from pathlib import Path

import numpy as np

import fastmap
from fastmap._base.facades import record_of

SAVED = Path(__file__).parent / "saved"
HEADER = struct.Struct("<8sIIQ")
BLOCK = 2**20


def take_apart(data):
    """The description, with each array in its place. Ids stay bytes, with their number."""
    _, _, text_length, _ = HEADER.unpack_from(data)
    start = -(-(HEADER.size + text_length) // 64) * 64

    def resolve(item):
        if "array" not in item:
            return item
        raw = data[start + item["offset"] :][: item["bytes"]]
        if item["array"] == "labels":
            return Ids(raw, *item["shape"])
        kind = np.dtype(item["array"]).newbyteorder("<")
        return np.frombuffer(raw, kind).reshape(item["shape"]).copy()

    return json.loads(data[HEADER.size :][:text_length], object_hook=resolve)


class Ids:
    def __init__(self, text, count):
        self.text, self.count = text, count


def put_together(state, version=None):
    """Without a version, it is the one whose fields the description has."""
    heuristic = state.get("heuristic")
    if isinstance(state.get("space"), dict) and {"ground", "vertices"} & state["space"].keys():
        version = version or 3
    version = version or (2 if isinstance(heuristic, dict) and "on_subgoals" in heuristic else 1)
    arrays = bytearray()

    def refer_to(item):
        if isinstance(item, Ids):
            kind, shape, raw = "labels", [item.count], item.text
        else:
            kind, shape, raw = item.dtype.name, item.shape, item.tobytes()
        arrays.extend(bytes(-len(arrays) % 64) + raw)
        return {"array": kind, "shape": shape, "offset": len(arrays) - len(raw), "bytes": len(raw)}

    text = json.dumps(state, default=refer_to, separators=(",", ":")).encode()
    body = text + bytes(-(HEADER.size + len(text)) % 64) + arrays
    return signed(HEADER.pack(b"\x89FASTMAP", version, len(text), HEADER.size + len(body)) + body)


def signed(body):
    sums = [zlib.crc32(body[start : start + BLOCK]) for start in range(0, len(body), BLOCK)]
    return bytes(body) + struct.pack(f"<{len(sums)}I", *sums)


def slots(item):
    """Every (container, key) in a description."""
    if isinstance(item, dict | list):
        for key in list(item) if isinstance(item, dict) else range(len(item)):
            yield item, key
            yield from slots(item[key])


INTEGERS = [-(2**31), -2, -1, 0, 1, 2, 3, 7, 64, 2**31 - 1]
REALS = [np.nan, np.inf, -np.inf, -1.0, -0.0, 0.0, 5e-324, 1e-200, 0.5, 1e200, 1.7e308]
WORDS = [
    "",
    "grid",
    "graph",
    "mesh",
    "z",
    "odd-r",
    "always",
    "enter",
    "manhattan",
    "subgoals",
    "hierarchy",
    "labels",
]
ODDITIES = [*INTEGERS, *REALS, *WORDS, 10**400, None, True, False, [], {}, [[]], [0, 0], 4, 8]


def altered_array(array, rng):
    if array.size == 0 or rng.random() < 0.1:
        kind = rng.choice(["uint8", "int32", "uint32", "int64", "float64"])
        others = [array[1:], array.ravel(), array.T, np.zeros(array.shape, kind)]
        return rng.choice([*others, np.concatenate([array, array])])
    flat = array.reshape(-1)
    for _ in range(rng.choice([1, 1, 1, 3, flat.size])):
        extreme = np.array(rng.choice(REALS if array.dtype.kind == "f" else INTEGERS))
        other = flat[rng.randrange(flat.size)]
        flat[rng.randrange(flat.size)] = rng.choice([extreme.astype(array.dtype), other, other])
    return array


def altered_bytes(data, rng, end):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 6])):
        data[rng.randrange(end)] = rng.choice([rng.randrange(256), *b'0129-.e"[]{},'])
    return bytes(data)


def forged(data, rng):
    """The file with a few random changes, and checksums that hide them."""
    if rng.random() < 0.2:
        _, _, text_length, length = HEADER.unpack_from(data)
        end = rng.choice([HEADER.size, text_length, text_length, length])
        return signed(altered_bytes(data[:length], rng, end))
    state = take_apart(data)
    for _ in range(rng.choice([1, 1, 2, 3])):
        every = list(slots(state))
        arrays = [slot for slot in every if isinstance(slot[0][slot[1]], np.ndarray | Ids)]
        holder, key = rng.choice(arrays if arrays and rng.random() < 0.6 else every)
        item = holder[key]
        if isinstance(item, np.ndarray) and rng.random() < 0.95:
            holder[key] = altered_array(item, rng)
        elif isinstance(item, Ids):
            item.text = altered_bytes(item.text, rng, len(item.text))
        elif rng.random() < 0.1:
            del holder[key]
        else:
            donor, name = rng.choice(list(slots(take_apart(data))))
            holder[key] = rng.choice([json.loads(json.dumps(rng.choice(ODDITIES))), donor[name]])
    return put_together(state)


def exercise(finder, rng):
    """Ask all kinds of query. Answers may be wrong, but paths must stay in the space."""
    space = finder.space
    assert finder.nbytes >= 0 and repr(finder)
    if isinstance(space, fastmap.NavMesh):
        return exercise_mesh(finder, rng)
    if space.num_nodes == 0:
        return
    nodes = space.nodes[rng.choices(range(space.num_nodes), k=12)]
    start, goal = nodes[:2]
    paths = finder.paths(nodes, nodes[::-1])
    paths += [
        finder.path(start, goal, slack=0.5),
        finder.path(start, goal, max_expansions=rng.randrange(5)),
        finder.path(start, goal, avoid=nodes[2:4]),
        finder.nearest(start, nodes[4:]),
    ]
    paths.append(finder.reachable(start, 3).path(goal))
    finder.estimate(start, goal)
    finder.table(nodes[:3], nodes)
    if isinstance(space, fastmap.Grid):
        paths.append(finder.path(start, (0,) * len(space.shape), partial=True))
        paths.append(finder.path(start, goal, turn_cost=1, within=1))
        space.covering(nodes)
        calls = record_of(finder.heuristic).recipe
        if rng.random() < 0.05 and all(call.options.get("restarts", 1) < 100 for call in calls):
            paths.append(finder.updated([start], 0.25).path(start, goal))
    elif rng.random() < 0.05:
        fastmap.embed(space, 2)
    for path in filter(None, paths):
        record_of(space).places(path.nodes)


def exercise_mesh(finder, rng):
    mesh = finder.space
    vertices = mesh.vertices[rng.choices(range(len(mesh.vertices)), k=12)]
    points = np.concatenate([vertices[:6], (vertices[:6] + 2 * vertices[6:]) / 3])
    start, goal = mesh.snap(points[-1]), points[-2]
    paths = finder.paths(points, points[::-1])
    paths += [
        finder.path(start, goal, slack=0.5),
        finder.path(start, goal + 99, partial=True),
        finder.path(start, goal, partial=True, max_cost=3),
        finder.nearest(start, points[:6]),
    ]
    finder.estimate(start, goal)
    finder.table(points[:3], points)
    mesh.line_of_sight(start, points)
    assert finder.distance(*[mesh.raycast(start, goal)] * 2) == 0
    for path in filter(None, paths):
        assert np.isfinite(path.nodes).all()


def fuzz_once(seed, originals, path):
    """Returns whether the forged file loaded."""
    rng = random.Random(seed)
    path.unlink(missing_ok=True)
    path.write_bytes(forged(rng.choice(originals), rng))
    try:
        finder = fastmap.PathFinder.load(path, mmap=rng.random() < 0.2)
    except fastmap.FormatError:
        return False
    with np.errstate(all="ignore"):  # forged costs may be near the largest float
        exercise(finder, rng)
    return True


def kept_files():
    return [path.read_bytes() for path in sorted(SAVED.rglob("*.fastmap"))]


def main(seconds, first_seed=0):
    faulthandler.enable()
    originals, deadline, loaded = kept_files(), time.monotonic() + seconds, 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in count(first_seed):
            print(f"\rseed {seed}, {loaded} loaded", end="", flush=True)
            faulthandler.dump_traceback_later(20, exit=True)
            loaded += fuzz_once(seed, originals, Path(folder) / "forged.fastmap")
            if time.monotonic() > deadline:
                return print()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
