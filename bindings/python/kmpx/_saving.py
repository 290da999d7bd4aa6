"""Writes the files of saved sets."""

from __future__ import annotations

import contextlib
import os
import stat
import sys
import tempfile


def replace_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Writes a new file and renames it, so that a reader never sees half a set, and one that has mapped it keeps it."""
    try:
        old = os.stat(path)
    except FileNotFoundError:
        old = None
    if old and not stat.S_ISREG(old.st_mode):
        raise OSError(f"{os.fsdecode(path)} is not a regular file, so a set cannot be saved in its place")

    target = os.path.realpath(os.fsdecode(path))
    folder = os.path.dirname(target)
    descriptor, temporary = tempfile.mkstemp(dir=folder, prefix=".kmpx-")
    try:
        with open(descriptor, "wb") as file:
            if old:
                _copy_access(old, descriptor)
            file.write(data)
            file.flush()
            os.fsync(descriptor)
        os.replace(temporary, target)
    except BaseException:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(temporary)
        raise
    _sync_folder(folder)


def _copy_access(old: os.stat_result, descriptor: int) -> None:
    """Raises PermissionError rather than take over a file of another user or group."""
    if sys.platform != "win32":
        os.fchown(descriptor, old.st_uid, old.st_gid)
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode))


def _sync_folder(folder: str) -> None:
    """Makes the rename outlast a crash. Windows cannot open a folder."""
    if sys.platform != "win32":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
