"""The libraries that Qt's Linux wheels expect the system to have. Windows and macOS need none."""

from __future__ import annotations

import ctypes
import os
import shutil
import subprocess
import sys

# By the name that Qt loads: the Debian and Ubuntu package, then the Arch one. Fedora and openSUSE take the name itself.
ALWAYS = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libx11"),
    "libbrotlidec.so.1": ("libbrotli1", "brotli"),
    "libcups.so.2": ("libcups2", "libcups"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libfreetype.so.6": ("libfreetype6", "freetype2"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libgssapi_krb5.so.2": ("libgssapi-krb5-2", "krb5"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
FOR_A_DISPLAY = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
_INSTALL = {
    "apt-get": ["install", "-y", "--no-install-recommends"],
    "dnf": ["install", "-y"],
    "zypper": ["install", "-y"],
    "pacman": ["-S", "--needed", "--noconfirm"],
}


def loads(name: str) -> bool:
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True


def package_manager() -> str:
    return next((name for name in _INSTALL if shutil.which(name)), "")


def ensure(for_a_display: bool) -> None:
    if sys.platform != "linux":
        return
    wanted, manager = ALWAYS | (FOR_A_DISPLAY if for_a_display else {}), package_manager()
    packages = [
        {"apt-get": debian, "pacman": arch, "": name}.get(manager, f"{name}()(64bit)")
        for name, (debian, arch) in wanted.items()
        if not loads(name)
    ]
    if packages:
        install(list(dict.fromkeys(packages)))


def ensure_debian(packages: list[str]) -> None:
    """The tools that build and try the bundles. Only Debian's names for them are known."""
    if not shutil.which("dpkg-query"):
        sys.exit("The bundles are built and tried on Debian or Ubuntu.")
    query = ["dpkg-query", "--show", "--showformat=${Package}:${db:Status-Status} ", *packages]
    states = subprocess.run(query, capture_output=True, text=True).stdout.split()
    if missing := [name for name in packages if f"{name}:installed" not in states]:
        install(missing)


def install(packages: list[str]) -> None:
    """As root it installs them. Anyone else is given the line to run."""
    manager = package_manager()
    if not manager:
        sys.exit(f"Install these with your system's package manager, then try again: {' '.join(packages)}")
    commands = [*([[manager, "update"]] if manager == "apt-get" else []), [manager, *_INSTALL[manager], *packages]]
    quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    if not is_root or [subprocess.call(command, env=quiet, stdout=sys.stderr) for command in commands][-1]:
        line = " && ".join(
            " ".join(f"'{word}'" if "(" in word else word for word in ["sudo", *command]) for command in commands
        )
        sys.exit(f"Some system packages are missing. Run this, then try again:\n\n    {line}\n")
