import platform
import subprocess
import sys

import pytest

# Eight threads that stay alive each use 24 MB once, in blocks that the C library serves from its heaps.
SCRIPT = """
from concurrent.futures import ThreadPoolExecutor
from sinrgui.gui.app.memory import return_freed_memory, share_one_heap
from tests.benchmarks.measuring import megabytes

share_one_heap()
before, pools = megabytes(), [ThreadPoolExecutor(1) for _ in range(8)]
for pool in pools:
    for _ in range(2):
        pool.submit(lambda: len(b"x" * (24 << 20))).result()
return_freed_memory()
print(megabytes() - before)
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc keeps a heap for each thread")
def test_idle_workers_do_not_keep_the_memory_of_their_jobs(pytestconfig):
    grown = subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=pytestconfig.rootpath)
    assert float(grown) < 12
