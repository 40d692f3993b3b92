"""What the system lets this process use: its address space, and its control groups."""

from __future__ import annotations

import os
import resource
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

ROOT = Path("/")


def _text(path: Path) -> str:
    """Return the contents of a file. One that cannot be read sets no limit."""
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""


def _number(text: str) -> int | None:
    """Read a limit. No limit is written ``max`` or ``-1``."""
    return int(text) if text.strip().isdecimal() else None


def _mounts(controller: str, root: Path) -> Iterator[tuple[str, str, Path]]:
    """Yield the hierarchies that may hold a controller: name, group at the top, and folder."""
    for line in _text(root / "proc/self/mountinfo").splitlines():
        mount, _, filesystem = line.partition(" - ")
        if not filesystem.startswith("cgroup"):
            continue
        top, point = mount.split()[3:5]
        folder = root / point.lstrip("/")
        if filesystem.startswith("cgroup2 "):
            yield "", top, folder  # version 2 has one hierarchy, which has no name
        elif controller in filesystem.split()[-1].split(","):
            yield controller, top, folder


def _groups(controller: str, root: Path) -> Iterator[Path]:
    """Yield the folders of this process's groups and of those above, whose limits bind it too."""
    own = {}
    for line in _text(root / "proc/self/cgroup").splitlines():
        _, names, path = line.split(":", 2)
        for name in names.split(","):
            own[name] = PurePosixPath(path)
    for name, top, folder in _mounts(controller, root):
        yield folder
        # A container sees only the part of the hierarchy below its own group.
        if name in own and own[name].is_relative_to(top):
            for part in own[name].relative_to(top).parts:
                folder = folder / part
                yield folder


def group_memory(root: Path = ROOT) -> int | None:
    """Return the least memory limit of the control groups, in bytes."""
    limits = [
        _number(_text(folder / name))
        for folder in _groups("memory", root)
        for name in ("memory.max", "memory.limit_in_bytes")
    ]
    return min((limit for limit in limits if limit is not None), default=None)


def group_processors(root: Path = ROOT) -> float | None:
    """Return the least CPU quota of the control groups, in processors."""
    shares = []
    for folder in _groups("cpu", root):
        words = _text(folder / "cpu.max").split()
        if len(words) != 2:
            words = [_text(folder / "cpu.cfs_quota_us"), _text(folder / "cpu.cfs_period_us")]
        quota = _number(words[0])
        period = _number(words[1])
        if quota and period:
            shares.append(quota / period)
    return min(shares, default=None)


def physical_memory() -> int:
    """Return the bytes of the machine."""
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def address_space_left() -> int | None:
    """Return the bytes that ``ulimit -v`` still allows. Sage alone maps more than a gigabyte."""
    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY:
        return None
    pages = _text(ROOT / "proc/self/statm").split()
    mapped = int(pages[0]) * os.sysconf("SC_PAGE_SIZE") if pages else 0
    return max(limit - mapped, 0)
