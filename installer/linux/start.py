"""The bundle's entry point."""

from multiprocessing import freeze_support

from edmond_desk.cli.main import main

freeze_support()
raise SystemExit(main())
