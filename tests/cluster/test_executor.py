import multiprocessing
import os
import pickle
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from unittest import mock

import numpy as np
import pytest
from finder_samples import every_sample, ring, sample, some_pairs, terrain

from fastmap import Grid, PathFinder
from fastmap._base.facades import record_of
from fastmap._cluster import worker as remote
from fastmap._cluster.executor import run_on
from fastmap._queries.options import Options


def queries(finder, count=300):
    return finder.space.nodes[some_pairs(finder.space, count)]


def assert_as_serial(finder, executor):
    ends = queries(finder)
    paths, expected = finder.paths(*ends, executor=executor), finder.paths(*ends)
    assert paths == expected
    for path, serial in zip(filter(None, paths), filter(None, expected), strict=True):
        assert path.expanded == serial.expanded
        assert np.array_equal(path.waypoints, serial.waypoints)
        assert not path.nodes.flags.writeable
    assert np.array_equal(finder.distances(*ends, executor=executor), finder.distances(*ends))


def new_finder():
    """One that no worker has seen or inherited."""
    return PathFinder(Grid(terrain()), dims=2)


class Spy(Executor):
    """Counts the tasks that carry a finder."""

    def __init__(self, executor):
        self.executor, self.tasks, self.parcels = executor, 0, 0

    def submit(self, function, *args):
        self.tasks += 1
        self.parcels += b"fastmap._methods.plan" in pickle.dumps(args)
        return self.executor.submit(function, *args)


class Machines(Executor):
    """Workers that share nothing and take tasks in rotation, all in this thread."""

    def __init__(self, count, patch):
        self.caches, self.turn, self.patch = [{} for _ in range(count)], 0, patch

    def submit(self, function, *args):
        self.turn = (self.turn + 1) % len(self.caches)
        with self.patch.context() as patch:
            patch.setattr(remote, "_own", {})
            patch.setattr(remote, "_received", self.caches[self.turn])
            patch.setattr(remote, "_worker", str(self.turn))
            future = Future()
            future.set_result(function(*pickle.loads(pickle.dumps(args))))
        return future


@every_sample
def test_threads_answer_as_serial_with_nothing_pickled(name):
    with ThreadPoolExecutor(2) as threads:
        spy = Spy(threads)
        assert_as_serial(sample(name), spy)
    assert spy.parcels == 0


@pytest.mark.parametrize("count", [1, 2, 5, 16])
def test_the_finder_goes_once_to_each_worker(count, monkeypatch):
    spy = Spy(Machines(count, monkeypatch))
    assert_as_serial(new_finder(), spy)
    assert spy.parcels == count


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("passages", {"turn_cost": 1, "max_cost": 7, "extra_costs": {(2, 2): 3}}),
        ("wide-agent", {"within": 2, "avoid": [(0, 0), (4, 4)], "open_ends": True}),
        ("round-hexes", {"partial": True, "max_cost": 2, "extra_costs": np.eye(6, 4)}),
        ("labelled", {"avoid": ["inn", -7], "open_ends": True, "max_cost": 9}),
        ("labelled", {"max_expansions": 2}),
    ],
)
@pytest.mark.filterwarnings("ignore:within measures")
def test_the_options_travel_with_each_chunk(name, options, monkeypatch):
    finder, machines = sample(name), Machines(2, monkeypatch)
    ends = queries(finder, 30)
    paths = finder.paths(*ends, **options, executor=machines)
    assert paths == finder.paths(*ends, **options) != finder.paths(*ends)
    if not options.keys() & {"partial", "max_expansions"}:
        costs = [np.inf if path is None else path.cost for path in paths]
        assert np.allclose(finder.distances(*ends, **options, executor=machines), costs)


def test_a_path_from_a_worker_is_smoothed_round_what_it_avoided(monkeypatch):
    grid, machines = Grid(np.ones((3, 5))), Machines(1, monkeypatch)
    (path,) = PathFinder(grid).paths([(1, 0)], [(1, 4)], avoid=[(1, 2)], executor=machines)
    assert len(grid.smooth(pickle.loads(pickle.dumps(path)))) > 2 == len(grid.smooth(path.nodes))


def test_a_worker_keeps_only_the_latest_finders(monkeypatch):
    machines, finders = Machines(1, monkeypatch), [new_finder() for _ in range(remote.KEPT + 1)]
    spy = Spy(machines)
    for finder in [*finders[:-1], finders[0], finders[-1], finders[0], finders[1]]:
        assert finder.distances([(0, 0)], [(0, 0)], executor=spy).tolist() == [0]
    assert len(machines.caches[0]) == remote.KEPT
    assert spy.parcels == len(finders) + 1


@pytest.fixture(params=["fork", "spawn"])
def pool(request):
    if request.param not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this platform cannot {request.param}")
    with ProcessPoolExecutor(2, multiprocessing.get_context(request.param)) as pool:
        yield pool


@pytest.mark.slow
def test_a_process_pool_answers_as_serial(pool):
    assert_as_serial(new_finder(), pool)
    spy = Spy(pool)
    assert_as_serial(new_finder(), spy)
    assert 1 <= spy.parcels < spy.tasks / 5  # nearly always 2, but a pool cannot be steered

    class Room:  # cannot be pickled, and equals only itself
        pass

    assert_as_serial(PathFinder(ring([Room() for _ in range(9)], True)), pool)

    pool.submit(os._exit, 1).exception()
    with pytest.raises(BrokenProcessPool):
        assert_as_serial(new_finder(), pool)


class Stalled(Executor):
    """Finishes its first task and no other."""

    def __init__(self, error):
        self.futures, self.error = [], error

    def submit(self, function, *args):
        self.futures.append(Future())
        if len(self.futures) == 1 and self.error:
            self.futures[0].set_exception(self.error)
        elif len(self.futures) == 1:
            self.futures[0].set_result(function(*args))
        return self.futures[-1]


@pytest.mark.parametrize("error", [MemoryError(), None])
def test_an_error_or_ctrl_c_cancels_what_is_pending(error):
    def press_ctrl_c(done):
        raise KeyboardInterrupt

    finder, executor = sample("astar"), Stalled(error)
    with pytest.raises(MemoryError if error else KeyboardInterrupt):
        run_on(
            executor,
            record_of(finder),
            "paths",
            *queries(finder),
            press_ctrl_c,
            Options(record_of(finder).space),
        )
    assert len(executor.futures) > 1
    assert all(future.cancelled() for future in executor.futures[1:])


def test_a_wrong_executor_is_named():
    with pytest.raises(TypeError, match=r"concurrent\.futures\.Executor, not int"):
        sample("astar").paths([], [], executor=2)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path_factory.mktemp("dask")),
        silence_logs=50,
    )
    try:
        with distributed.Client(cluster) as client:
            yield client
    finally:
        # Dask can lose track of a killed worker's replacement, and says so only once it has closed.
        with suppress(KeyError):
            cluster.close()


@pytest.mark.slow
def test_dask_answers_as_serial_and_is_sent_the_finder_once(client, monkeypatch):
    submit, uploads = client.submit, []

    def counted(function, *args, **options):
        uploads.extend(arg for arg in args if isinstance(arg, bytes))
        return submit(function, *args, **options)

    monkeypatch.setattr(client, "submit", counted)
    monkeypatch.setattr("fastmap._cluster.executor.PIECE", 1000)
    finder = new_finder()
    assert_as_serial(finder, client.get_executor())
    assert b"".join(uploads) == pickle.dumps(record_of(finder), pickle.HIGHEST_PROTOCOL)
    assert all(client.run(lambda: len(remote._received) == 1).values())
    with pytest.raises(TypeError, match=r"client\.get_executor\(\)"):
        finder.paths([], [], executor=client)


@pytest.mark.slow
@pytest.mark.parametrize("by_name", [False, True])
def test_no_task_runs_on_a_worker_that_the_executor_excludes(client, monkeypatch, by_name):
    def tasks_run(dask_worker):
        return dask_worker.state.executed_count

    monkeypatch.setattr("fastmap._cluster.executor.PIECE", 500)
    before = client.run(tasks_run)
    names = client.run(lambda dask_worker: dask_worker.name)
    allowed, excluded = sorted(names, key=names.get)
    assert names[allowed] == 0
    # A task that may run elsewhere need not do so, so what was asked for is checked too.
    with mock.patch.object(client, "submit", wraps=client.submit) as submit:
        assert_as_serial(new_finder(), client.get_executor(workers=0 if by_name else [allowed]))
    assert not any(call.kwargs.get("allow_other_workers") for call in submit.call_args_list)
    after = client.run(tasks_run)
    assert after[allowed] > before[allowed] and after[excluded] == before[excluded]


@pytest.mark.slow
def test_a_chunk_goes_again_if_dask_loses_it_just_after_fetching_it(client, monkeypatch):
    from distributed import Future as DaskFuture

    fetch, lost = DaskFuture._result, []

    async def fetch_and_lose(future, **options):
        result = await fetch(future, **options)
        if len(lost) < 4:
            lost.append(future.key)
            future._state.lose()  # as when its worker dies
        return result

    monkeypatch.setattr(DaskFuture, "_result", fetch_and_lose)
    assert_as_serial(new_finder(), client.get_executor())
    assert len(lost) == 4


@pytest.mark.parametrize("victims", [1, None], ids=["one", "all"])
@pytest.mark.slow
def test_every_answer_arrives_in_order_when_dask_workers_die(client, victims):
    import psutil

    client.wait_for_workers(2, timeout=120)
    workers = [psutil.Process(pid) for pid in client.run(os.getpid).values()][:victims]
    finder, reported = new_finder(), []
    ends = queries(finder, 2000)

    def kill_mid_batch(done):
        reported.append(done)
        if len(reported) == 3:
            for worker in workers:
                worker.kill()
            # Under Wine, Dask does not always restart a worker that was killed.
            client.cluster.scale(len(client.cluster.workers) + 1)

    executor, plan = client.get_executor(), record_of(finder)
    parts = run_on(executor, plan, "distances", *ends, kill_mid_batch, Options(plan.space))
    assert np.array_equal(np.concatenate(parts), finder.distances(*ends))
    assert len(reported) > 8
    assert sum(reported) == 2000
    assert not psutil.wait_procs(workers, timeout=10)[1]
