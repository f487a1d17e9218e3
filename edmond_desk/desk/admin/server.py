"""Several counters: choosing a server, and the warning against sharing a file instead."""

from pathlib import Path, PureWindowsPath

from edmond_desk.desk.core.session import Desk
from edmond_desk.store.backends import passwords
from edmond_desk.store.backends.location import Location, Server
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Absent

_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "afp", "afs", "ceph", "9p", "webdav", "davfs", "sshfs", "glusterfs", "rclone")


class ConnectToServer(Record, frozen=True):
    server: Server
    remember_password: bool


class ServerReached(Record, frozen=True):
    server: Server
    holds_utility: bool
    password_not_kept: bool
    """It was to be remembered, and this computer has nowhere safe to keep it."""


def connect(command: ConnectToServer) -> ServerReached:
    """Refuses if the server cannot be reached."""
    server, holds_utility = command.server, True
    try:
        Desk.unsigned(server).close()
    except Absent:
        holds_utility = False
    wanted = bool(server.password) and command.remember_password
    return ServerReached(server, holds_utility, wanted and not passwords.remember(server))


def _is_remote(path: Path) -> bool:
    import psutil

    if PureWindowsPath(path).drive.startswith("\\\\"):
        return True
    holding = [disk for disk in psutil.disk_partitions(all=True) if path.is_relative_to(disk.mountpoint)]
    disk = max(reversed(holding), key=lambda mounted: len(mounted.mountpoint), default=None)
    return disk is not None and (
        disk.fstype.removeprefix("fuse.").startswith(_NETWORK_SYSTEMS) or "remote" in disk.opts.split(",")
    )


def share_warning(location: Location) -> str:
    if not isinstance(location, Path) or not _is_remote(location.resolve()):
        return ""
    return (
        f"{location.name} is on a network share, where records can be lost. Keep it on this computer. "
        "To work at several counters, choose Shared Server in the Setup menu."
    )
