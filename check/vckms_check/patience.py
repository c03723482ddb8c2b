# SPDX-License-Identifier: GPL-2.0
"""A clock that hardly runs while the guest has work to do.

A program that has not answered may be slow, or may never answer. Wall-clock time cannot tell the
two apart on a busy host. But a slow program is runnable, and one that has given up is asleep. So
time counts in full only while no other task of the guest is runnable. It counts a little
otherwise, to put an end to a program that spins.
"""

import time
from collections.abc import Iterator
from pathlib import Path

TICK = 0.04
BUSY_SHARE = 0.1


def guest_is_idle() -> bool:
    return Path("/proc/loadavg").read_text().split()[3].startswith("1/")


def ticks(seconds: float) -> Iterator[float]:
    """Yields the time that has passed on this clock: 0 at once, and last at least `seconds`."""
    passed, count = 0.0, 0
    yield passed
    while passed < seconds:
        time.sleep(TICK)
        passed += TICK if guest_is_idle() else TICK * BUSY_SHARE
        count += 1
        # What has not come soon is looked for less often, since each look takes the CPU.
        if count < 16 or count % 4 == 0 or passed >= seconds:
            yield passed
