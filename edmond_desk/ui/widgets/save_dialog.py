"""Asks where to save a file."""

from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

_KINDS = {
    "pdf": "PDF",
    "xlsx": "Excel workbook",
    "csv": "CSV",
    "zip": "Zip of CSV files",
    "toml": "Tariff file",
    "txt": "Text file",
    "layout": "File layout",
    "ach": "Bank file",
    "edbackup": "Backup",
}


def ask_where(parent: QWidget, name: str, *endings: str) -> Path | None:
    """A name typed with no ending gets that of the kind chosen."""
    kinds = {f"{_KINDS[ending]} (*.{ending})": ending for ending in endings}
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    dialog = QFileDialog(parent, "Save as", str((folder if folder.is_dir() else Path.home()) / name), ";;".join(kinds))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(endings[0])
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(kinds[kind]))
    chosen = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    return Path(chosen[0]) if chosen else None
