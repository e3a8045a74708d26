"""`make soak`: every reply is right, and resident memory is flat once the caches are full."""

import os
import re
import time
from pathlib import Path

from conftest import serve, templates  # noqa: F401
from traffic import Traffic

REQUESTS = int(os.environ.get("PLATEN_TEST_REQUESTS", 1_000_000))
STAGES = 10
REQUESTS_A_CONNECTION = 500
# Each release has stylesheets of its own, and it takes this many to fill the cache of parsed ones.
WARM_UP_RELOADS = 700
# With a million requests, a leak of two bytes in each would show.
TOLERANCE_KIB = 1536


def resident_kib(daemon):
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.search(r"VmRSS:\s*(\d+)", status)[1])


def test_soak(serve, tmp_path):  # noqa: F811
    traffic = Traffic(serve, tmp_path)
    connections = REQUESTS // STAGES // REQUESTS_A_CONNECTION
    while traffic.latest < WARM_UP_RELOADS:
        traffic.run(range(traffic.latest, traffic.latest + 20), REQUESTS_A_CONNECTION)
    started = time.monotonic()
    resident = []
    print(f"\n{'requests':>9} {'reloads':>8} {'seconds':>8} {'resident KiB':>13}")
    for stage in range(1, STAGES + 1):
        traffic.run(range((stage - 1) * connections, stage * connections), REQUESTS_A_CONNECTION)
        resident.append(resident_kib(traffic.daemon))
        print(f"{stage * connections * REQUESTS_A_CONNECTION:9} {traffic.latest:8} "
              f"{time.monotonic() - started:8.0f} {resident[-1]:13}", flush=True)
    assert len(traffic.seen) > STAGES
    # The allocator holds on to more or less from moment to moment; a leak raises the floor.
    assert min(resident[-3:]) <= max(resident[:2]) + TOLERANCE_KIB
