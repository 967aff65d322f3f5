"""Writing a file so that it is either whole or untouched."""

from __future__ import annotations

import os
import stat
from pathlib import Path
from typing import TypeAlias

from poisson.errors import PoissonError

FilePath: TypeAlias = "str | os.PathLike[str]"


def as_path(path: FilePath) -> Path:
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(name, str):
        raise PoissonError(f"a file is given by its path, not by {type(path).__name__}")
    # Path would drop a final slash, and so name a file where a directory was meant.
    if not os.path.basename(name) or "\0" in name:
        raise PoissonError(f"{name!r} is not the name of a file")
    return Path(os.path.expanduser(name))


def require_writable(path: FilePath) -> None:
    """Refuse a hopeless destination, before any long work is done for it."""
    target = as_path(path)
    try:
        if stat.S_ISDIR(target.stat().st_mode):
            raise PoissonError(f"cannot write {target}: it is a directory")
        guarded = target
    except (FileNotFoundError, NotADirectoryError):
        guarded = target.parent
        if not guarded.is_dir():
            raise PoissonError(f"cannot write {target}: there is no directory {guarded}") from None
    except (OSError, UnicodeError) as error:
        raise _unwritable(target, error) from error
    if not os.access(guarded, os.W_OK):
        raise PoissonError(f"cannot write {target}: permission denied")


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Write the whole file or nothing: bytes, or text as UTF-8 with its line ends unchanged."""
    target = as_path(path)
    require_writable(target)
    try:
        data = content.encode() if isinstance(content, str) else content
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a pipe or a device must not be replaced by a file
        else:
            _replace(Path(os.path.realpath(target)), data)
    except BrokenPipeError:
        raise
    except (OSError, UnicodeError) as error:
        raise _unwritable(target, error) from error


def _unwritable(target: Path, error: Exception) -> PoissonError:
    return PoissonError(f"cannot write {target}: {getattr(error, 'strerror', None) or error}")


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".poisson-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
