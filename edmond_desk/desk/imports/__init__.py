"""Storing the files that people bring, all or nothing, and taking an import back."""
