"""Fits a process to its machine. The set-up must come before numpy and numba are imported."""

import ctypes
import math
import os
import platform
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

_M_ARENA_MAX = -8
# A container with a read-only file system still has this one.
_SHARED_MEMORY = "/dev/shm"
_CONTROL_GROUPS = Path("/sys/fs/cgroup")


def prepare_environment() -> None:
    # glibc would give threads heaps of their own, and a server's memory would creep up as each meets a large request.
    if platform.libc_ver()[0] == "glibc" and "MALLOC_ARENA_MAX" not in os.environ:
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)
    # BLAS threads make small solves many times slower on a busy machine.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    # numba and matplotlib cache in the home folder. With nowhere to write at all, kernels are compiled at each start.
    with suppress(OSError):
        _find_temporary_folder()
        if not os.access(os.path.expanduser("~"), os.W_OK):  # noqa: PTH111 (pathlib raises for a user with no home)
            for name in ("NUMBA_CACHE_DIR", "MPLCONFIGDIR"):
                if name not in os.environ:
                    os.environ[name] = str(_private_temporary_folder() / name.lower())


def _find_temporary_folder() -> None:
    try:
        tempfile.gettempdir()
    except FileNotFoundError:
        os.environ["TMPDIR"] = _SHARED_MEMORY
        tempfile.gettempdir()


def _private_temporary_folder() -> Path:
    """The same one at each start, unless another user holds its name: cached kernels are code."""
    folder = Path(tempfile.gettempdir()) / f"windram-{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    return folder if status.st_uid == os.getuid() and not status.st_mode & 0o077 else Path(tempfile.mkdtemp())


def usable_cores() -> int:
    """The cores that this process may run on, or its container's CPU limit if that is less, rounded up."""
    if sys.platform != "linux":
        return os.cpu_count() or 1
    groups = {_CONTROL_GROUPS, _CONTROL_GROUPS / "cpu"}
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = Path(path.lstrip("/"))
                # A limit on any group above binds too.
                groups |= {_CONTROL_GROUPS / controllers / group for group in (own, *own.parents)}
    return math.ceil(min(len(os.sched_getaffinity(0)), *map(_cpu_limit, groups)))


def _cpu_limit(group: Path) -> float:
    """In cores. Version 2 of control groups keeps the quota and its period in one file, version 1 in two."""
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((group / name).read_text() for name in files).split())
            if quota > 0:
                return quota / period
    return math.inf
