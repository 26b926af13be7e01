"""Pango is the one system library that PDF reports need. `python -m hydrofreq.pango` installs it
where this user may, and otherwise prints the command."""

import os
import shutil
import subprocess
import sys

_COMMANDS = {
    "apt-get": "apt-get update && apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 "
    "libharfbuzz-subset0",
    "dnf": "dnf install -y pango",
    "pacman": "pacman -S --noconfirm pango",
    "apk": "apk add pango",
    "brew": "brew install pango",
}


def pango_command() -> str:
    """The shell command that installs Pango on this system."""
    manager = next((name for name in _COMMANDS if shutil.which(name)), "apt-get")
    command = _COMMANDS[manager]
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return command if manager == "brew" or is_root else f"sudo sh -c '{command}'"


def _is_usable() -> bool:
    probe = subprocess.run([sys.executable, "-c", "import weasyprint"], capture_output=True)
    return probe.returncode == 0


def ensure_pango() -> int:
    if _is_usable():
        return 0
    command = pango_command()
    if not command.startswith("sudo"):
        subprocess.run(command, shell=True)
        if _is_usable():
            return 0
    print(f"PDF reports need the Pango library. Install it with\n  {command}", file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(ensure_pango())
