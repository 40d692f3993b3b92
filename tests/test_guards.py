"""The limits of a process, the refusal of what passes them, and child processes."""

import os
import resource
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from sage_quadrant import QuadrantError, survey
from sage_quadrant.cli import main, surveying
from sage_quadrant.output.checks import run
from sage_quadrant.support import limits, memory, processes
from sage_quadrant.support.children import mapped
from sage_quadrant.support.supervision import Supervisor
from sage_quadrant.surveys import pool

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

VERSION_1 = {
    "proc/self/cgroup": "4:memory:/jobs/7\n2:cpu,cpuacct:/jobs/7\n0::/\n",
    "proc/self/mountinfo": "1 0 0:1 / /cg/memory rw - cgroup cgroup rw,memory\n"
    "2 0 0:2 / /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct\n",
    "cg/memory/memory.limit_in_bytes": "9223372036854771712\n",
    "cg/memory/jobs/7/memory.limit_in_bytes": "3000\n",
    "cg/memory/jobs/8/memory.limit_in_bytes": "1\n",
    "cg/cpu/jobs/cpu.cfs_quota_us": "150000\n",
    "cg/cpu/jobs/cpu.cfs_period_us": "100000\n",
    "cg/cpu/jobs/7/cpu.cfs_quota_us": "-1\n",
    "cg/cpu/jobs/7/cpu.cfs_period_us": "100000\n",
}
VERSION_2 = {
    "proc/self/cgroup": "0::/jobs/7\n",
    "proc/self/mountinfo": "1 0 0:1 / /cg rw shared:4 - cgroup2 cgroup2 rw\n",
    "cg/jobs/memory.max": "3000\n",
    "cg/jobs/7/memory.max": "max\n",
    "cg/jobs/cpu.max": "max 100000\n",
    "cg/jobs/7/cpu.max": "150000 100000\n",
}
CONTAINER = {
    "proc/self/cgroup": "0::/pod/7\n",
    "proc/self/mountinfo": "1 0 0:1 /pod /cg rw - cgroup2 cgroup2 rw\n",
    "cg/7/memory.max": "3000\n",
    "cg/cpu.max": "150000 100000\n",
}

OVERSIZED = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9, 3 * 10**9))
from sage_quadrant.support.loading import load_sage
load_sage()
from sage.all import QQ
from sage_quadrant import CatalyticEquation, QuadrantError, QuadrantModel as M, puiseux_roots
kreweras = M("kreweras")
dyck = CatalyticEquation.from_fixed_point("1 + t*u*F + t*D(F)")
calls = [
    lambda n: kreweras.count(n),
    lambda n: kreweras.series(n),
    lambda n: kreweras.kernel_roots("y", n),
    lambda n: kreweras.substitution(n),
    lambda n: kreweras.plot_walk(n),
    lambda n: kreweras.solve().verify(n),
    lambda n: kreweras.solve().specialize(0, 0).series(n),
    lambda n: kreweras.solve().specialize(0, 0).coefficients(n, 101),
    lambda n: kreweras.solve().specialize(0, 0).verify(n),
    lambda n: kreweras.solve().specialize(0, 0)[n],
    lambda n: kreweras.solve().specialize(0, 0).derivative(order=n),
    lambda n: (1 + kreweras.solve().specialize(0, 0)) ** n,
    lambda n: puiseux_roots(QQ["t"]["y"]([-1, QQ["t"].gen(), 1]), n),
    lambda n: dyck.series(n),
    lambda n: dyck.roots(n),
    lambda n: dyck.solve().verify(n),
    lambda n: M("NE(1/a) W S").solve().verify(n),
    lambda n: kreweras.weak_invariant("1/10").curve(n),
    lambda n: M("N S E").solve().checks(n),
    lambda n: M("N E S W").positive_part().series(n),
    lambda n: M("N E S W").linear_ode(max_terms=n, algorithm="guess"),
    lambda n: M("king").generating_function().specialize(1, 1).coefficients(n),
    lambda n: M("king").generating_function().specialize(0, 0).closed_form().series(n),
    lambda n: M("king").generating_function().verify(n),
    lambda n: M("king").linear_ode().verify(n),
    lambda n: M("N E W SW").generating_function().specialize(1, 1).coefficients(n, 101),
    lambda n: M("N E W SW").generating_function().closed_form().constants(n),
    lambda n: M("N E W SW").generating_function().verify(n),
    lambda n: M("d_algebraic_3").elliptic_form().series(n),
    lambda n: M("d_algebraic_3").elliptic_form().parameters(n),
    lambda n: M("d_algebraic_4").differential_system().series(n),
    lambda n: M("d_algebraic_4").differential_system().series(n, 2**61 - 1),
    lambda n: M("N NE E S NW").count(18000, "any", 101, "dp"),
    lambda n: M("N NE E S NW").count(18000, "any", 101, "dp", memory_limit=100),
]
bounded = [
    lambda n: kreweras.evaluate(0, 0, "1/10", n),
    lambda n: kreweras.weak_invariant("1/10", n),
    lambda n: kreweras.weak_invariant("1/10").derivative(0, n),
    lambda n: M("d_algebraic_3").section_formula("1/10", n),
    lambda n: M("d_algebraic_3").invariant_formula("1/10", n),
    lambda n: kreweras.decoupled_starts(n),
    lambda n: kreweras.orbit(x=0, bound=n),
]
for index, call in enumerate(calls + bounded):
    for n in (10**9, 10**400):
        try:
            call(n)
        except QuadrantError as refusal:
            assert call in bounded or "ulimit -v" in str(refusal), (index, refusal)
        else:
            raise AssertionError(index)
assert kreweras.count(60)[3] == 2
"""

PARENT = """
import os, time
from sage_quadrant.support.children import mapped
from sage_quadrant.support.supervision import Supervisor
def sleep(item):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(300)
Supervisor().run(lambda report: list(mapped(sleep, [1, 2], 2, "sleeping")))
"""


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.1)
    return False


def is_running(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2, CONTAINER])
def test_control_groups(files, tmp_path):
    assert limits.group_memory(tmp_path) is None and limits.group_processors(tmp_path) is None
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert limits.group_memory(tmp_path) == 3000
    assert limits.group_processors(tmp_path) == 1.5


def test_cores_follow_the_quota(monkeypatch):
    monkeypatch.setattr(processes, "group_processors", lambda: 0.5)
    assert processes.cores() == 1


def test_the_advice_fits_the_call(monkeypatch):
    monkeypatch.setattr(memory, "address_space_left", lambda: None)
    monkeypatch.setattr(memory, "group_memory", lambda: 10**8)
    memory.require_memory(8 * 10**7, 0.09, "it")
    with pytest.raises(QuadrantError, match=r"0\.08 GB, and the limit is 0\.05 GB: ask for less$"):
        memory.require_memory(8 * 10**7, None, "it")
    with pytest.raises(QuadrantError, match="raise it with memory_limit"):
        memory.require_adjustable_memory(8 * 10**7, None, "it")
    with pytest.raises(QuadrantError, match="give the job more memory"):
        memory.require_adjustable_memory(2 * 10**8, 5, "it")


def test_want_of_memory_is_no_failed_check():
    with pytest.raises(QuadrantError, match="GB"):
        run(memory.require_memory(size, None, "it") for size in [10**20])


@on_linux
def test_oversized_calls_are_refused_under_a_cap():
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread maps a buffer
    subprocess.run([sys.executable, "-c", OVERSIZED], check=True, env=environment, timeout=600)


@on_linux
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_killed_parent_leaves_no_orphan(number):
    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE) as parent:
        children = [int(parent.stdout.readline()) for _ in range(2)]
        parent.send_signal(number)
    assert eventually(lambda: not any(map(is_running, children)))


def die(item):
    os.kill(os.getpid(), signal.SIGKILL)


def exhaust(item):
    raise MemoryError


@pytest.mark.parametrize(("task", "cause"), [(die, "died while"), (exhaust, "ran out of memory")])
def test_a_dead_child_is_a_refusal(task, cause):
    with pytest.raises(QuadrantError, match=cause):
        list(mapped(task, [1, 2, 3], 2, "counting"))
    with pytest.raises(QuadrantError, match=cause):
        Supervisor().run(task)


def test_every_item_is_mapped():
    assert dict(mapped(lambda n: n * n, range(7), 3, "squaring")) == {n: n * n for n in range(7)}


def test_the_command_runs_out_of_memory_in_one_line(monkeypatch, capsys):
    monkeypatch.setattr(surveying, "run", exhaust)
    assert main(["survey", "gessel"]) == 1
    assert capsys.readouterr().err.count("\n") == 1


def test_many_open_files_and_a_long_time_limit():
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= hard < 2048:
        pytest.skip("the system allows too few files")
    with ExitStack() as stack:
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2048), hard))
        stack.callback(resource.setrlimit, resource.RLIMIT_NOFILE, (soft, hard))
        for _ in range(1030):
            stack.enter_context(Path(os.devnull).open())
        assert survey(["gessel"], workers=1, time_limit=1e10).counts() == {"algebraic": 1}
        assert Supervisor(10**400).run(lambda report: 1) == 1


def test_a_scheduler_with_no_worker_says_so(monkeypatch, capsys):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(pool, "_WATCH_SECONDS", 0.1)
    local = {"dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=0, threads_per_worker=1, host="127.0.0.1", **local
        ) as cluster,
        ThreadPoolExecutor(1) as thread,
    ):
        results = thread.submit(survey, ["gessel"], scheduler=cluster.scheduler_address)
        was_said = eventually(lambda: "has no worker" in capsys.readouterr().err)
        cluster.scale(1)
        assert results.result().counts() == {"algebraic": 1}
    assert was_said
