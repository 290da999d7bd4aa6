"""Writes and maps the files of saved sets."""

from __future__ import annotations

import contextlib
import mmap
import os
import shutil
import tempfile


def replace_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Writes a new file and renames it, so that those who have mapped the old one keep it."""
    target = os.path.realpath(os.fsdecode(path))
    descriptor, temporary = tempfile.mkstemp(dir=os.path.dirname(target), prefix=".kmpx-")
    try:
        with open(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(descriptor)
        with contextlib.suppress(FileNotFoundError):
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except BaseException:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(temporary)
        raise


def map_file(path: str | os.PathLike[str]) -> mmap.mmap:
    with open(path, "rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
