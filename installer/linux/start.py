"""The bundle's entry point."""

import sys

from edmond_desk.desk.core import worker_process

if sys.argv[1:] == [worker_process.FLAG]:
    worker_process.serve()
else:
    from edmond_desk.cli.main import main

    raise SystemExit(main())
