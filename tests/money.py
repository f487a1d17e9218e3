"""Moved. This stays only until its last importers are changed."""

from tests.money_forms import *  # noqa: F403
