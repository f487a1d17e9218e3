from pathlib import Path
from tempfile import TemporaryDirectory

from tests.desk.layouts.vendors import LOCKBOX, describe, lockbox_file


def layouts_editor(clerk):
    describe(clerk.window.desk, LOCKBOX)
    clerk.choose("File Layouts")
    clerk.click("Edit Layout")
    payments = [(str(100014 + step * 7), 8446 + step * 3917, 1041 + step * 263) for step in range(4)]
    with TemporaryDirectory() as folder:
        (sample := Path(folder, "lockbox.txt")).write_text(lockbox_file("2026-12-14", *payments))
        clerk.drop(sample)
    clerk.click_field("Amount")
