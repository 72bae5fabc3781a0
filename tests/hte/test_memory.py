import sys

import psutil
import pytest

from hte import HTE, _memory
from hte.runtime import require_memory

MB = 10**6


@pytest.fixture
def groups(tmp_path, monkeypatch):
    """Lay out the files of some control groups, and make this process a member."""

    def lay_out(membership, files):
        for name, text in {"membership": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        monkeypatch.setattr(_memory, "_MEMBERSHIP", tmp_path / "membership")
        monkeypatch.setattr(_memory, "_MOUNT", tmp_path)

    return lay_out


def test_a_limit_on_a_parent_group_counts_and_the_file_cache_does_not(groups):
    files = {
        "job/step/memory.max": "max",
        "job/step/memory.current": 10 * MB,
        "job/memory.max": 500 * MB,
        "job/memory.current": 400 * MB,
        "job/memory.stat": f"anon {300 * MB}\nactive_file {30 * MB}\ninactive_file {70 * MB}",
    }
    groups("0::/job/step", files)
    require_memory(199 * MB, "unused")
    with pytest.raises(MemoryError, match=r"0\.3 GB of memory and 0\.2 GB is available: ask less"):
        require_memory(300 * MB, "ask less")


def test_a_version_1_container_finds_its_group_at_the_top(groups):
    files = {"memory/memory.limit_in_bytes": 300 * MB, "memory/memory.usage_in_bytes": 100 * MB}
    groups("5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n0::/", files)
    assert _memory.available_bytes() == 200 * MB


def test_without_a_limit_the_machine_decides(groups):
    groups("0::/", {"memory.max": "max", "memory.current": MB})
    assert _memory.available_bytes() == pytest.approx(psutil.virtual_memory().available, rel=0.2)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize(("name", "usage"), [("RLIMIT_AS", "vms"), ("RLIMIT_DATA", "data")])
def test_a_fit_beyond_ulimit_is_refused_with_the_remedy(name, usage):
    import resource

    kind = getattr(resource, name)
    soft, hard = resource.getrlimit(kind)
    resource.setrlimit(kind, (getattr(psutil.Process().memory_info(), usage) + 500 * MB, hard))
    try:
        with pytest.raises(MemoryError, match=r"0\.[45] GB is available: lower n_transforms"):
            HTE(5 * 10**6, bandwidth=1).fit([[0.0, 0.0]])
    finally:
        resource.setrlimit(kind, (soft, hard))
