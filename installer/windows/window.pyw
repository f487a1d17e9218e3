"""Opens the window with no console. With nowhere to print why it could not, it says so in a box."""

import ctypes
import io
import traceback
from contextlib import redirect_stderr

_ERROR_ICON = 0x10

if __name__ == "__main__":
    with redirect_stderr(io.StringIO()) as said:
        try:
            from edmond_desk.cli.main import main

            status = main()
        except Exception:
            traceback.print_exc(limit=-3)
            status = 1
    if status:
        ctypes.windll.user32.MessageBoxW(None, said.getvalue()[-1500:], "Edmond Desk could not start", _ERROR_ICON)
    raise SystemExit(status)
