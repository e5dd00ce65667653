"""Run a command and print what it cost: `stopwatch.py SECONDS OUTPUT COMMAND...`.

A child's peak memory starts from its parent's, so the parent has to be a process as small as this.
"""

import os
import signal
import sys
import time

limit, output, *command = sys.argv[1:]
redirect = (os.POSIX_SPAWN_OPEN, 1, output, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o644)
started = time.perf_counter()
child = os.posix_spawnp(command[0], command, os.environ, file_actions=[redirect])
signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
signal.setitimer(signal.ITIMER_REAL, float(limit))
_, status, usage = os.wait4(child, 0)
signal.setitimer(signal.ITIMER_REAL, 0)
print(
    os.waitstatus_to_exitcode(status),
    time.perf_counter() - started,
    usage.ru_utime + usage.ru_stime,
    usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024),
)
