import fcntl
import threading

import pytest

from windram import warm_up


@pytest.mark.long
def test_a_kernel_that_another_process_compiles_is_left_until_last(tmp_path, monkeypatch):
    ran, calls = [], []
    for name in ("busy", "free"):
        (tmp_path / name).touch()
        calls.append(eval(compile(f"lambda: ran.append({name!r})", tmp_path / name, "eval"), {"ran": ran}))
    monkeypatch.setattr(warm_up, "_CALLS", calls)
    with (tmp_path / "busy").open("rb") as other:
        fcntl.flock(other, fcntl.LOCK_EX)
        warming = threading.Thread(target=warm_up.warm_up)
        warming.start()
        warming.join(1)
        assert ran == ["free"]
    warming.join()
    assert ran == ["free", "busy"]
