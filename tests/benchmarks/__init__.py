import builtins

PLAIN_IMPORT = builtins.__import__
"""As it is before PySide hooks it. A start puts it back, since the hook keeps the source of every later import."""
