"""Linux only: a room of its own, inside the sandbox, for each notebook that a server forks.

bubblewrap hides the instructor's machine from the server. These calls hide the server from the
notebook, and give the notebook a scratch folder that vanishes with it.
"""

import ctypes
import os
from pathlib import Path

SCRATCH = "/scratch"
MOST_PROCESSES = 128

_NEW_MOUNTS, _NEW_IPC, _NEW_USERS, _NEW_PIDS = 0x20000, 0x8000000, 0x10000000, 0x20000000
_READ_ONLY, _NO_SETUID, _NO_DEVICES = 1, 2, 4
_SET_DEATH_SIGNAL, _SET_SUBREAPER = 1, 36
_CAPABILITIES_VERSION = 0x20080522
_KILL = 9


def _call(name: str, *arguments: object) -> None:
    if getattr(ctypes.CDLL(None, use_errno=True), name)(*arguments) != 0:
        raise OSError(ctypes.get_errno(), f"{name} failed")


def adopt_orphans() -> None:
    """Become the parent of any descendant whose own parent ends, so that none can slip away."""
    _call("prctl", _SET_SUBREAPER, ctypes.c_ulong(1))


def die_with_parent() -> None:
    """Be killed when the parent process ends."""
    _call("prctl", _SET_DEATH_SIGNAL, ctypes.c_ulong(_KILL))


def enter_room(scratch_bytes: int) -> None:
    """Return in a new process that has no privileges and can see no other notebook's traces."""
    import resource

    user, group = os.getuid(), os.getgid()
    _call("unshare", _NEW_USERS | _NEW_MOUNTS | _NEW_PIDS | _NEW_IPC)
    Path("/proc/self/setgroups").write_bytes(b"deny")
    Path("/proc/self/uid_map").write_bytes(b"%d %d 1" % (user, user))
    Path("/proc/self/gid_map").write_bytes(b"%d %d 1" % (group, group))
    _cover(SCRATCH, scratch_bytes)
    _cover("/dev/shm", scratch_bytes // 8)
    _cover("/proc", 4096, _READ_ONLY)
    _continue_in_child()  # process 1 of the room: when it ends, everything in the room ends
    _continue_in_child()  # an ordinary process, which signals affect as they would a kernel
    header = (ctypes.c_uint32 * 2)(_CAPABILITIES_VERSION, 0)
    _call("capset", header, (ctypes.c_uint32 * 6)())
    resource.setrlimit(resource.RLIMIT_NPROC, (MOST_PROCESSES, MOST_PROCESSES))


def _cover(folder: str, size: int, flags: int = 0) -> None:
    """Put a new, empty file system in memory over a folder."""
    all_flags = ctypes.c_ulong(flags | _NO_SETUID | _NO_DEVICES)
    _call("mount", b"tmpfs", folder.encode(), b"tmpfs", all_flags, b"size=%d" % size)


def _continue_in_child() -> None:
    if child := os.fork():
        os.waitpid(child, 0)
        os._exit(0)


if __name__ == "__main__":  # the probe: does this system allow rooms?
    enter_room(2**20)
    Path(SCRATCH, "probe").touch()
    print("ready")
