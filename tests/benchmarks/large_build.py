"""The memory of a cold build of 1,000 SIFs, over all its processes, and its audit. For Linux; about 25 minutes."""

import contextlib
import re
import subprocess
import time
from pathlib import Path

from tests.benchmarks.measuring import FSM, cost, report
from tests.benchmarks.site import write_site
from tests.support import TODAY


def megabytes(pid):
    with contextlib.suppress(OSError, TypeError):  # it may just have ended
        own = int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024
        children = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True).stdout.split()
        return own + sum(map(megabytes, children))
    return 0.0


def run(scratch):
    site, peak, start = write_site(scratch / "site", 1000), 0.0, time.perf_counter()
    command = [*FSM, "build", site, "--as-of", str(TODAY), "--jobs", "2"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid))
            time.sleep(0.25)
    assert process.returncode == 0
    size = (site / "build" / "dossier.pdf").stat().st_size / 2**20
    print(f"  {time.perf_counter() - start:.0f} s; dossier.pdf has {size:.0f} MB")
    report("memory, MB", peak, at_most=2000)
    print(f"  auditing it: {cost([*FSM, 'audit', site / 'build' / 'dossier.pdf'], 1, (0,))}")
