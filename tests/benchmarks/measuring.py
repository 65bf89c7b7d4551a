"""Timing, for Linux and macOS."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass

FSM = [sys.executable, "-m", "fsm"]


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def best_time(function, repeats=5):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def cost(command, repeats=3, statuses=(0, 1)):
    """Of a new process, from start to exit: the quickest of several runs. Memory is the largest process's peak."""
    costs = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        assert process.returncode in statuses, command
        costs.append(
            Cost(
                time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
            )
        )
    return min(costs)


def report(what, value, *, at_most=None, at_least=None):
    met = value <= at_most if at_least is None else value >= at_least
    target = f"at most {at_most:g}" if at_least is None else f"at least {at_least:g}"
    print(f"  {what}: {value:.3g} (target {target}: {'met' if met else 'MISSED'})", flush=True)
