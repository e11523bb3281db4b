"""Print the path of this Python, or else of the first one named, that the pinned packages have wheels for.

Without a wheel, pip fails after pages of output, so this says plainly what is missing. It runs before anything is
installed, and on old Pythons too.
"""

import platform
import shutil
import subprocess
import sys

OLDEST, NEWEST, NEWEST_ON_INTEL_MAC = (3, 11), (3, 14), (3, 13)
MACHINES = {"Linux": ("x86_64", "aarch64"), "Darwin": ("arm64", "x86_64"), "Windows": ("AMD64",)}
OLDEST_MACOS, OLDEST_GLIBC = "12", "2.28"


def obstacle(python: "tuple[int, ...]", system: str, machine: str, release: str) -> str:
    """Why the packages cannot be installed, or nothing. `release` is that of macOS or of glibc."""
    if machine not in MACHINES.get(system, ()):
        return f"orsched needs Linux or macOS on x86-64 or ARM64, or Windows on x86-64, not {system} on {machine}."
    if system == "Linux" and _numbers(release) < _numbers(OLDEST_GLIBC):
        return f"orsched needs a Linux with glibc {OLDEST_GLIBC} or later, and this one has {release or 'none'}."
    # A Python built for old systems is told 10.16 by every later one.
    if system == "Darwin" and release != "10.16" and _numbers(release) < _numbers(OLDEST_MACOS):
        return f"orsched needs macOS {OLDEST_MACOS} or later, not {release}."
    intel_mac = (system, machine) == ("Darwin", "x86_64")
    newest = NEWEST_ON_INTEL_MAC if intel_mac else NEWEST
    if OLDEST <= python <= newest:
        return ""
    return (
        f"orsched needs Python {_dotted(OLDEST)} to {_dotted(newest)}{' on an Intel Mac' * intel_mac}, "
        f"not {_dotted(python)}. Install one of those, or name it: make PYTHON=/path/to/python{_dotted(newest)} run"
    )


def main(others: "list[str]") -> None:
    release = platform.mac_ver()[0] or platform.libc_ver()[1]
    reason = obstacle(sys.version_info[:2], platform.system(), platform.machine(), release)
    if not reason:
        print(sys.executable)
    elif not any(map(_answers, filter(shutil.which, others))):
        sys.exit(reason)


def _answers(python: str) -> bool:
    return subprocess.call([python, __file__], stderr=subprocess.DEVNULL) == 0


def _numbers(version: str) -> "list[int]":
    return [int(part) for part in version.split(".") if part.isdigit()]


def _dotted(version: "tuple[int, ...]") -> str:
    return ".".join(map(str, version))


if __name__ == "__main__":
    main(sys.argv[1:])
