"""Notices and letters, whose wording the utility can edit."""
