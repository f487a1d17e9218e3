# PyInstaller's recipe. bundle_linux.py runs it in an environment that holds only the installed program.
import json
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

# Their parts are loaded by name, which PyInstaller cannot see.
by_name = (
    "anyascii",
    "edmond_desk",
    "font_source_sans_pro",
    "holidays",
    "keyring.backends",
    "psycopg_binary",
    "reportlab.graphics.barcode",
    "sqlalchemy.dialects.postgresql",
    "tzdata",
)
# Babel's data is made of pickles, which name classes in these.
unpickled = ("babel.dates", "babel.localedata", "babel.numbers", "babel.plural")
with_files = ("anyascii", "babel", "edmond_desk", "font_source_sans_pro", "tzdata")
found = Analysis(
    [str(Path(SPECPATH, "start.py"))],
    hiddenimports=[
        "_cffi_backend",  # Imported only from the compiled parts of PyNaCl and argon2.
        "argon2",
        "keyring",
        "psycopg",
        *unpickled,
        *(name for each in by_name for name in collect_submodules(each)),
    ],
    datas=[
        *(file for each in with_files for file in collect_data_files(each)),
        *collect_data_files("edmond_desk.store.migrations", include_py_files=True),  # Alembic reads them as files.
        *collect_data_files("holidays", includes=["**/US.mo"]),
        *copy_metadata("edmond-desk"),
        *copy_metadata("keyring"),
    ],
    excludes=["readline", "tkinter", "setuptools", "pkg_resources", "pip"],  # GNU Readline is under the GPL.
    module_collection_mode={"psycopg": "py"},  # As files, so that it can be replaced as the LGPL asks.
)
# pip's note of where it was installed from names a folder of the machine that built it.
files = [each for each in found.datas if not each[0].endswith("direct_url.json")]
program = EXE(PYZ(found.pure), found.scripts, exclude_binaries=True, name="edmond-desk", upx=False)
COLLECT(program, found.binaries, files, name="program", upx=False)

sources = {
    "code": [source for _, source, _ in found.pure + found.scripts + files],
    "binaries": [source for _, source, kind in found.binaries if kind != "SYMLINK"],
}
Path(DISTPATH).with_name("sources.json").write_text(json.dumps(sources))
