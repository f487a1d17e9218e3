"""Colors and type, light or dark with the system."""

from functools import cache
from string import Template

from msgspec.structs import asdict
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from edmond_desk.desk.core import shipped
from edmond_desk.values.record import Record


class Colors(Record, frozen=True):
    window: str
    card: str
    field: str
    text: str
    muted: str
    line: str
    edge: str
    bar: str
    accent: str
    fill: str
    tint: str
    selection: str
    warning: str
    warning_tint: str
    error: str
    error_tint: str
    good: str
    good_tint: str
    sidebar: str
    chrome: str


LIGHT = Colors(
    window="#f2f4f6", card="#ffffff", field="#ffffff", text="#1b252d", muted="#576571", line="#e1e6ea", edge="#a9b4bd",
    bar="#a5bccb", accent="#17587a", fill="#17587a", tint="#e7f0f5", selection="#cfe3ee",
    warning="#7d4b00", warning_tint="#fdf1d8", error="#a8261c", error_tint="#fce8e5",
    good="#1d6b3c", good_tint="#e1f3e7", sidebar="#15303f", chrome="#e3e8ec",
)  # fmt: skip
DARK = Colors(
    window="#161b20", card="#1f262d", field="#151a1f", text="#e6ebef", muted="#9fadb8", line="#313b44", edge="#586672",
    bar="#4c687a", accent="#6db8e0", fill="#216d96", tint="#263743", selection="#2c4a5e",
    warning="#f0bd63", warning_tint="#3a3120", error="#f59a90", error_tint="#412725",
    good="#86d4a2", good_tint="#203a2a", sidebar="#0f1a22", chrome="#11161a",
)  # fmt: skip


def colors() -> Colors:
    application = QApplication.instance()
    return DARK if application and application.property("dark") else LIGHT


@cache
def _family() -> str:
    loaded = [QFontDatabase.addApplicationFont(str(path)) for path in shipped.font_files()]
    return next(iter(QFontDatabase.applicationFontFamilies(loaded[0])), "")


def follow_system(application: QApplication) -> None:
    hints = application.styleHints()
    font = QFont(_family())
    font.setPixelSize(14)
    application.setFont(font)
    application.setWindowIcon(QIcon(str(shipped.resource("icon.svg"))))
    apply(application, hints.colorScheme() == Qt.ColorScheme.Dark)
    hints.colorSchemeChanged.connect(lambda scheme: apply(application, scheme == Qt.ColorScheme.Dark))


def apply(application: QApplication, dark: bool) -> None:
    application.setProperty("dark", dark)
    scheme, role = colors(), QPalette.ColorRole
    palette = QPalette(QColor(scheme.card), QColor(scheme.window))
    for color, roles in (
        (scheme.text, (role.WindowText, role.Text, role.ButtonText)),
        (scheme.field, (role.Base, role.AlternateBase)),
        (scheme.muted, (role.PlaceholderText,)),
        (scheme.fill, (role.Highlight,)),
        ("white", (role.HighlightedText,)),
        (scheme.line, (role.Dark,)),
    ):
        for part in roles:
            palette.setColor(part, QColor(color))
    palette.setColor(QPalette.ColorGroup.Disabled, role.Text, QColor(scheme.edge))  # A calendar's other months.
    application.setPalette(palette)
    pictures = {name: shipped.resource(f"{name}.svg").as_posix() for name in ("arrow", "up", "tick")}
    sheet = Template(shipped.resource("style.qss").read_text(encoding="utf-8"))
    application.setStyleSheet(sheet.substitute(asdict(scheme) | pictures))
