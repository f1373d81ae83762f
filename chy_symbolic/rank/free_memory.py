"""How many bytes are free, from what Linux reports. See cgroups(7) and proc(5)."""

import os
import re
from collections.abc import Iterator
from math import inf
from pathlib import Path, PurePosixPath

_PROC = Path("/proc")
# For each version of cgroups: the limit, the use, and the page cache within that use, which the
# kernel gives back before it kills anything.
_CGROUP_FILES = {
    "cgroup2": ("memory.max", "memory.current", ""),
    "cgroup": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}


def shared_by_processes() -> float:
    """Return the least that is left on the machine, or in a control group around this process."""
    machine = _number(_PROC / "meminfo", r"MemAvailable:\s+", inf) * 1024
    if machine == inf and hasattr(os, "sysconf"):
        machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return min([machine, *(_left_in(*group) for group in _control_groups())])


def left_to_this_process() -> float:
    """Return what is left under `ulimit -v` and `ulimit -d`, which hold for each process alone."""
    limits, status = _PROC / "self/limits", _PROC / "self/status"
    return min(
        _number(limits, rf"Max {limit}\s+", inf) - 1024 * _number(status, rf"{used}:\s+", 0)
        for limit, used in (("address space", "VmSize"), ("data size", "VmData"))
    )


def _control_groups() -> Iterator[tuple[str, Path]]:
    """Yield the process's group and its ancestors, since the limit of each one binds."""
    own = {}
    for line in _text(_PROC / "self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in _text(_PROC / "self/mountinfo").splitlines():
        (root, mount), kind = line.split()[3:5], line.split(" - ")[1].split()[0]
        # A container may have only its own part of the tree mounted.
        if kind in own and own[kind].is_relative_to(root):
            below = own[kind].relative_to(root)
            yield from ((kind, Path(mount, x)) for x in (below, *below.parents))


def _left_in(kind: str, folder: Path) -> float:
    limit, used, prefix = _CGROUP_FILES[kind]
    lists = (f"{prefix}active_file ", f"{prefix}inactive_file ")
    cache = sum(_number(folder / "memory.stat", key, 0) for key in lists)
    return _number(folder / limit, "", inf) - _number(folder / used, "", 0) + cache


def _number(path: Path, label: str, default: float) -> float:
    found = re.search(rf"^{label}(\d+)", _text(path), re.MULTILINE)
    return int(found[1]) if found else default


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
