"""Moved. This stays only until its last importers are changed."""

from tests.account_forms import *  # noqa: F403
