"""What the desk loads late, loaded once in the process that every job is forked from."""

import gc
from importlib import import_module

from edmond_desk.desk.core import shipped
from edmond_desk.tariff.loader import load_tariff

for name in ("alembic.command", "alembic.op", "psycopg", "sqlalchemy.dialects.postgresql", "psutil"):
    import_module(name)
for text in shipped.tariff_texts():
    load_tariff(text)
gc.freeze()  # A collection in a forked process would copy all of its memory.
