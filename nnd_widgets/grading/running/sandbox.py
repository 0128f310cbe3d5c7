"""What a student's process is given: a bare environment and, where it works, bubblewrap."""

import os
import re
import shutil
import site
import subprocess
import sys
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

import nnd_widgets
from nnd_widgets.grading.running.namespaces import SCRATCH

_PACKAGE = Path(nnd_widgets.__file__).parent
_SYSTEM = (
    *("/bin", "/lib", "/lib64", "/usr/bin", "/usr/lib", "/usr/lib64", "/usr/local/lib"),
    *("/etc/alternatives", "/etc/ld.so.cache", "/nix/store"),
)
_KEPT = (
    *("APPDATA", "DYLD_LIBRARY_PATH", "HOME", "LD_LIBRARY_PATH", "LOCALAPPDATA", "MPLCONFIGDIR"),
    *("PATH", "SYSTEMROOT", "TEMP", "TMP", "TMPDIR", "USERPROFILE", "WINDIR"),
)
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_PROBE_SECONDS = 60


@dataclass(frozen=True)
class Confinement:
    """How notebooks are run. Where there is no sandbox, `reason` says why and `cure` says how to
    get one. `user` is a user's id."""

    sandbox: bool
    fork: bool
    reason: str = ""
    user: int | None = None
    cure: str = ""

    def __str__(self) -> str:
        if self.sandbox:
            return "Sandbox: bubblewrap. Students' code has no network and cannot see your files."
        return (
            f"There is no sandbox: {self.reason}. Students' code runs with your own rights: "
            f"it can read and change your files and use the network. {self.cure}"
        ).strip()

    def start(self, module: str, **streams: object) -> subprocess.Popen[bytes]:
        """Start one of this package's modules, out of reach of the terminal's Ctrl-C."""
        command = [sys.executable, "-P", "-m", f"{__package__}.{module}"]
        environment = _environment()
        if self.sandbox:
            command = [*_bubblewrap(), *command]
            environment |= dict.fromkeys(("HOME", "MPLCONFIGDIR", "TMPDIR"), SCRATCH)
        options: dict = {"env": environment, **streams}
        if sys.platform == "win32":
            options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP
        else:
            options["start_new_session"] = True
        if self.user is not None:
            options |= {"user": self.user, "group": self.user, "extra_groups": [], "cwd": "/"}
        return subprocess.Popen(command, **options)

    def failure(self, module: str) -> str:
        """Why a probe does not run in this confinement, or nothing if it does."""
        try:
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            probe = self.start(module, stdin=subprocess.DEVNULL, **pipes)
        except OSError as error:
            return str(error)
        try:
            output, errors = probe.communicate(timeout=_PROBE_SECONDS)
        except subprocess.TimeoutExpired:
            probe.kill()
            return "it did not answer"
        if output.strip() == b"ready":
            return ""
        return errors.decode(errors="replace").strip().rpartition("\n")[2] or "it gave no reason"


def choose(sandbox: bool = True, fork: bool = True) -> Confinement:
    """The safest confinement that works on this machine, and then the fastest."""
    on_linux = sys.platform == "linux"
    bare = Confinement(sandbox=False, fork=fork and on_linux)
    if not sandbox:
        return replace(bare, reason="you turned it off")
    if not on_linux:
        return replace(bare, reason="it needs Linux", cure="Grade in a Linux virtual machine.")
    if not shutil.which("bwrap"):
        cure = "To get one on Ubuntu or Debian, type: sudo apt install bubblewrap"
        return replace(bare, reason="bubblewrap is not installed", cure=cure)
    forking = Confinement(sandbox=True, fork=True)
    if fork and not forking.failure("namespaces"):
        return forking
    one_each = Confinement(sandbox=True, fork=False)
    if failure := one_each.failure("sandbox"):
        return replace(
            bare, reason=f"bubblewrap does not work here ({failure})", cure=_cure(failure)
        )
    return one_each


def _cure(failure: str) -> str:
    """What to do about bubblewrap's last words."""
    if re.search("uid map|RTM_NEWADDR", failure):  # it got a namespace, but no rights within it
        return (
            "The usual cause is AppArmor, as on Ubuntu 24.04. To allow the sandbox until the next "
            "restart, type: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0"
        )
    if "namespace" in failure:
        return (
            "This system does not let you make user namespaces. If you are in a container, grade "
            "outside it. If not, ask the administrator to allow them."
        )
    return "Try your system's own package: sudo apt install bubblewrap"


def _environment() -> dict[str, str]:
    """Only what Python needs: the instructor's other variables may hold passwords."""
    folders = [folder for folder in sys.path if Path(folder).is_absolute()]
    return {
        **{name: os.environ[name] for name in _KEPT if name in os.environ},
        **dict.fromkeys(_ONE_THREAD, "1"),
        "MPLBACKEND": "agg",
        "PIP_NO_INDEX": "1",
        "PYTHONHASHSEED": "0",
        "PYTHONPATH": os.pathsep.join([*folders, str(_PACKAGE.parent)]),
        "PYTHONUTF8": "1",
    }


def _visible() -> list[str]:
    """The system's libraries, Python's and the kit. Never a whole prefix, which may be a home."""
    paths = [*map(Path, _SYSTEM), _PACKAGE, *map(Path, site.getsitepackages())]
    for prefix in (sys.prefix, sys.base_prefix):
        paths += [Path(prefix, name) for name in ("bin", "lib", "lib64", "pyvenv.cfg")]
    if site.ENABLE_USER_SITE:
        paths.append(Path(site.getusersitepackages()))
    if (numpy := find_spec("numpy")) and numpy.origin:
        paths.append(Path(numpy.origin).parent.parent)
    link = Path(sys.executable)
    while link.is_symlink():
        link = Path(os.path.normpath(link.parent / link.readlink()))
        paths.append(link)
    outermost = [path for path in paths if not any(other in path.parents for other in paths)]
    return sorted({str(path) for path in outermost})


def _bubblewrap() -> list[str]:
    """Only options that version 0.4 has. So the scratch folder's size is limited from within."""
    command = [shutil.which("bwrap") or "bwrap", "--unshare-all", "--unshare-user"]
    command += ["--uid", "1000", "--gid", "1000", "--cap-drop", "ALL", "--die-with-parent"]
    for path in _visible():
        command += ["--ro-bind-try", path, path]
    command += ["--proc", "/proc", "--dev", "/dev", "--remount-ro", "/dev"]
    command += ["--tmpfs", SCRATCH, "--chdir", SCRATCH]
    return [*command, "--remount-ro", "/"]


if __name__ == "__main__":  # the probe: can Python find the kit's libraries from in here?
    import psutil  # noqa: F401

    print("ready")
