"""`python -m edmond_desk` is `edmond-desk`."""

from edmond_desk.cli.main import main

raise SystemExit(main())
