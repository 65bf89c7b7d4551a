"""Which browsers this computer has, and what its administrator allows them."""

import contextlib
import json
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

CHOICE = "FSM_BROWSER"  # the variable that names another program, or one in another place


@dataclass(frozen=True, slots=True)
class Make:
    title: str
    commands: tuple[str, ...]
    on_windows: str  # under a folder of programs
    policy_key: str  # in the registry
    policy_folder: str  # on Linux


# Not translated: names of products
MAKES = (
    Make(
        "Microsoft Edge",
        ("msedge", "microsoft-edge", "microsoft-edge-stable"),
        "Microsoft/Edge/Application/msedge.exe",
        r"Microsoft\Edge",
        "/etc/opt/edge/policies/managed",
    ),
    Make(
        "Google Chrome",
        ("chrome", "google-chrome", "google-chrome-stable"),
        "Google/Chrome/Application/chrome.exe",
        r"Google\Chrome",
        "/etc/opt/chrome/policies/managed",
    ),
    Make(
        "Chromium",
        ("chromium", "chromium-browser"),
        "Chromium/Application/chrome.exe",
        "Chromium",
        "/etc/chromium/policies/managed",
    ),
)
# The value with which each forbids what fsm needs. UserDataDir does so with any, as it rules out a throwaway profile.
_FORBIDDING = {
    "HeadlessModeEnabled": False,
    "HeadlessMode": 2,
    "RemoteDebuggingAllowed": False,
    "DeveloperToolsAvailability": 2,
    "PrintingEnabled": False,
}


@dataclass(frozen=True, slots=True)
class Installed:
    title: str
    command: tuple[str, ...]
    forbidden_by: tuple[str, ...] = ()  # names of policies


def installed_browsers() -> Iterator[Installed]:
    if chosen := os.environ.get(CHOICE, "").strip('" '):
        path = Path(shutil.which(chosen) or chosen).absolute()
        alike = (make for make in MAKES if path.stem.casefold() in make.commands)
        yield Installed(chosen, (str(path),), tuple(name for one in alike for name in _forbidding(one)))
        return
    for make in MAKES:
        if found := next((path for path in _places(make) if path.is_file()), None):
            yield Installed(make.title, (str(found),), tuple(_forbidding(make)))


def _places(make: Make) -> Iterator[Path]:
    """Never the present folder, where Windows looks first: that may be a project from someone else."""
    if sys.platform == "win32":
        roots = filter(None, map(os.environ.get, ("ProgramFiles(x86)", "ProgramFiles", "LocalAppData")))
        yield from (Path(root, make.on_windows) for root in roots)
    if sys.platform == "darwin":
        for root in (Path("/"), Path.home()):
            yield root / f"Applications/{make.title}.app/Contents/MacOS/{make.title}"
    for folder in filter(Path.is_absolute, map(Path, os.get_exec_path())):
        named = (folder / f"{name}{'.exe' if sys.platform == 'win32' else ''}" for name in make.commands)
        yield from (path for path in named if os.access(path, os.X_OK))


def _forbidding(make: Make) -> Iterator[str]:
    for name, value in _policies(make).items():
        if (name in _FORBIDDING and value == _FORBIDDING[name]) or (name == "UserDataDir" and value):
            yield name


def _policies(make: Make) -> Mapping[str, object]:
    found: dict[str, object] = {}
    if sys.platform == "win32":
        import winreg

        for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):  # the machine's prevail
            with (
                contextlib.suppress(OSError),
                winreg.OpenKey(root, rf"SOFTWARE\Policies\{make.policy_key}") as key,
            ):
                found.update(
                    winreg.EnumValue(key, number)[:2] for number in range(winreg.QueryInfoKey(key)[1])
                )
    else:
        for path in sorted(Path(make.policy_folder).glob("*.json")):
            with contextlib.suppress(OSError, ValueError, TypeError):
                found.update(json.loads(path.read_bytes()))
    return found
