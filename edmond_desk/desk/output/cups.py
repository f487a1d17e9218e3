"""Hands a job to a CUPS queue and hears the answer. Qt would drop the answer, and send every page as a picture."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from edmond_desk.values.refusal import Refusal

_SECONDS_TO_ANSWER = 300
_TRUE_SIZE = {"print-scaling": "none", "number-up": "1"}
"""Whatever the queue's defaults are, or the address would miss the envelope's window."""


def _system_environment() -> dict[str, str]:
    """The installed program points the loader at its own libraries, which the system's lp must not pick up."""
    environment = dict(os.environ)
    if getattr(sys, "frozen", False):
        environment["LD_LIBRARY_PATH"] = environment.get("LD_LIBRARY_PATH_ORIG", "")
    return environment


def submit(
    files: Sequence[Path], queue: str, title: str, options: Mapping[str, str], roll_mm: tuple[int, int] | None = None
) -> None:
    """Returns only if the queue has accepted the whole job."""
    command = ["lp", "-d", queue, "-t", title]
    paper = "Custom.{}x{}mm".format(*roll_mm) if roll_mm else "Letter"
    for name, value in {**options, "media": paper, "PageSize": paper, **_TRUE_SIZE}.items():
        quoted = value.replace("\\", "\\\\").replace('"', '\\"')
        command += ["-o", f'{name}="{quoted}"']
    try:
        answer = subprocess.run(
            [*command, "--", *files],
            env=_system_environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=_SECONDS_TO_ANSWER,
        )
    except FileNotFoundError:
        raise Refusal(
            "Nothing was printed, because this computer lacks the lp program. "
            "Install the cups-client package, or save the PDF and print that."
        ) from None
    except subprocess.TimeoutExpired:
        raise Refusal(
            f"The printer {queue} did not answer. Check its queue before you print again, or save the PDF instead."
        ) from None
    if answer.returncode:
        reason = answer.stderr.strip().removeprefix("lp: ").rstrip(".")
        raise Refusal(
            f"Nothing was printed, because the printer {queue} refused the job: {reason}. "
            "Choose another printer, or save the PDF instead."
        )
