"""The main window, and what it draws around the screens."""
