"""Set-up that must come before numpy and numba are imported."""

import ctypes
import os
import platform
import tempfile
from pathlib import Path

_M_ARENA_MAX = -8


def prepare_environment() -> None:
    # glibc would give threads heaps of their own, and a server's memory would creep up as each meets a large request.
    if platform.libc_ver()[0] == "glibc" and "MALLOC_ARENA_MAX" not in os.environ:
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)
    # BLAS threads make small solves many times slower on a busy machine.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    # numba caches beside the code or else in the home folder, and refuses to run when it can write to neither.
    if not os.access(Path.home(), os.W_OK):
        for name in ("NUMBA_CACHE_DIR", "MPLCONFIGDIR"):
            if name not in os.environ:
                os.environ[name] = str(_private_temporary_folder() / name.lower())


def _private_temporary_folder() -> Path:
    """The same one at each start, unless another user holds its name: cached kernels are code."""
    folder = Path(tempfile.gettempdir()) / f"windram-{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    return folder if status.st_uid == os.getuid() and not status.st_mode & 0o077 else Path(tempfile.mkdtemp())
