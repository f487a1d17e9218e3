"""A real PostgreSQL server of the tests' own, on a free port of this computer."""

import os
import shutil
import socket
import subprocess
import tempfile
from itertools import count
from pathlib import Path

import psycopg

USER, PASSWORD = "counter", "s3cret w@rd"


def programs():
    """The folder that holds initdb, if there is one."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda argument: float(argument.parts[-3]))
    found = shutil.which("initdb") or (debian and debian[-1])
    return Path(found).resolve().parent if found else None


def _in_memory():
    """Each test's database is hundreds of files, which a disk is slow to create and delete."""
    folder = Path("/dev/shm")
    return folder if os.access(folder, os.W_OK) and shutil.disk_usage(folder).free > 2**31 else None


class Server:
    def __init__(self, durable=False, inside=None):
        """`durable` is as installed. Without it nothing is synced, which only a power cut would show."""
        inside = inside or (None if durable else _in_memory())
        self.folder, self._numbers = Path(tempfile.mkdtemp(prefix="edmond-pg-", dir=inside)), count(1)
        # PostgreSQL refuses to run as root.
        self._owner = {"user": "nobody"} if hasattr(os, "geteuid") and os.geteuid() == 0 else {}
        if self._owner:
            shutil.chown(self.folder, **self._owner)
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            self.port = free.getsockname()[1]
        self._run("initdb", "-U", "postgres", "-E", "UTF8", "--locale=C", "--no-sync", "-A", "trust")
        (self.folder / "data/pg_hba.conf").write_text(
            "host all postgres 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        )
        settings = {"port": self.port, "listen_addresses": "'127.0.0.1'", "unix_socket_directories": "''"}
        settings |= {"password_encryption": "scram-sha-256"}
        if not durable:
            settings |= dict.fromkeys(("fsync", "full_page_writes", "autovacuum", "wal_init_zero"), "off")
            settings |= {"wal_level": "minimal", "max_wal_senders": 0, "max_wal_size": "'128MB'"}
        with (self.folder / "data/postgresql.conf").open("a") as file:
            file.writelines(f"{name} = {value}\n" for name, value in settings.items())
        self.start()
        self.execute(f"CREATE USER {USER} CREATEDB PASSWORD '{PASSWORD}'")
        # From version 15 on, a copy goes through the log unless it is told otherwise.
        self._copying = "STRATEGY FILE_COPY" if int((self.folder / "data/PG_VERSION").read_text()) >= 15 else ""

    def _run(self, program, *arguments):
        command = [programs() / program, "-D", "data", *arguments]
        subprocess.run(command, cwd=self.folder, check=True, stdout=subprocess.DEVNULL, **self._owner)

    def start(self):
        self._run("pg_ctl", "-l", "log", "-w", "start")

    def crash(self):
        """With no checkpoint and no goodbye."""
        self._run("pg_ctl", "-m", "immediate", "-w", "stop")

    def remove(self):
        if (self.folder / "data/postmaster.pid").exists():
            self.crash()
        shutil.rmtree(self.folder)

    def execute(self, statement, database="postgres"):
        with psycopg.connect(
            host="127.0.0.1", port=self.port, user="postgres", dbname=database, autocommit=True
        ) as own:
            cursor = own.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def new_url(self):
        """Of a database that does not exist yet."""
        return f"postgresql://{USER}@127.0.0.1:{self.port}/town_{next(self._numbers)}"

    def copy_of(self, url):
        new = self.new_url()
        self.execute(f"CREATE DATABASE {name_in(new)} TEMPLATE {name_in(url)} OWNER {USER} {self._copying}")
        return new

    def drop(self, url):
        self.execute(f"DROP DATABASE IF EXISTS {name_in(url)} WITH (FORCE)")


def name_in(url):
    return str(url).rpartition("/")[2]
