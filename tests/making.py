"""Moved. This stays only until its last importers are changed."""

from tests.case_bills import *  # noqa: F403
from tests.desk_tasks import *  # noqa: F403
from tests.sample_files import *  # noqa: F403
