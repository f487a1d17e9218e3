import os
import sys

import pytest

from installer import system_libraries

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux needs them.")


@pytest.mark.parametrize(
    ("manager", "line"),
    [
        ("apt-get", "sudo apt-get update && sudo apt-get install -y --no-install-recommends libegl1 libxcb-cursor0"),
        ("dnf", "sudo dnf install -y 'libEGL.so.1()(64bit)' 'libxcb-cursor.so.0()(64bit)'"),
        ("", "libEGL.so.1 libxcb-cursor.so.0"),
    ],
)
def test_a_user_is_given_the_exact_line_for_what_is_missing(monkeypatch, manager, line):
    monkeypatch.setattr(system_libraries, "loads", lambda name: "EGL" not in name and "cursor" not in name)
    monkeypatch.setattr(system_libraries, "package_manager", lambda: manager)
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    with pytest.raises(SystemExit) as stopped:
        system_libraries.ensure(for_a_display=True)
    assert str(stopped.value).strip().endswith(line)
