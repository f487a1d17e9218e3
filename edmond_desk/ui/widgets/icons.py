"""Line icons, drawn on a grid of 24."""

from functools import cache

from PySide6.QtGui import QIcon, QPixmap

GRAY = "#7c8b97"
"""Clear on both the light and the dark ground."""

_PERSON = "M5.5 8a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0M3 20c0-3.5 2.5-5.5 6-5.5s6 2 6 5.5"
_CIRCLE = "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0"
_PATHS = {
    "account": "M8 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0M5 20c0-3.5 3-5.5 7-5.5s7 2 7 5.5",
    "calendar": "M4 6h16v14H4zM4 10.5h16M8 3.5v4M16 3.5v4",
    "close": "M5 5l14 14M19 5L5 19",
    "commands": "M3.5 5h17v14h-17zM7.5 9.5l3 2.5l-3 2.5M12.5 15h4",
    "compare": "M4 8h15M15.5 4.5L19 8l-3.5 3.5M20 16H5M8.5 12.5L5 16l3.5 3.5",
    "draft": "M4 20l1-4.5L16 4.5l3.5 3.5l-11 11zM13.5 7l3.5 3.5",
    "drawer": "M3 13h18v7H3zM5 13l2-8h10l2 8M10 16.5h4",
    "help": f"{_CIRCLE}M9.3 9.5a2.7 2.7 0 1 1 4 2.4c-.9.5-1.3 1-1.3 2M12 16.8v.2",
    "import": "M12 3.5v11M7.5 10l4.5 4.5l4.5-4.5M4 15.5V20h16v-4.5",
    "lock": "M5.5 10.5h13V20h-13zM8.5 10.5V7.5a3.5 3.5 0 0 1 7 0v3",
    "move-in": "M13 4h7v16h-7M3.5 12H15M11 8l4 4l-4 4",
    "move-out": "M11 4H4v16h7M9 12h11.5M16.5 8l4 4l-4 4",
    "new": f"{_PERSON}M19 8v6M16 11h6",
    "orders": "M2.5 6.5h11V16h-11zM13.5 9.5H18l3.5 3.5v3h-8M5 17a2 2 0 0 0 4 0M15.5 17a2 2 0 0 0 4 0",
    "past-due": f"{_CIRCLE}M12 7v5.5l3.5 2",
    "payment": "M2.5 6.5h19v11h-19zM9.5 12a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0M6 12h.2M17.8 12h.2",
    "rates": "M3.5 3.5H12l9 9l-8.5 8.5l-9-9zM8 8h.2",
    "read": "M5 19a9 9 0 1 1 14 0zM12 14l3.5-5",
    "reports": "M4 4v16h16M8.5 16v-4M13 16V7.5M17.5 16v-6",
    "route": "M5.5 10a6.5 6.5 0 0 1 13 0c0 4.5-6.5 11-6.5 11S5.5 14.5 5.5 10M10 10a2 2 0 1 0 4 0a2 2 0 1 0-4 0",
    "run": "M6 3h8.5L19 7.5V21H6zM14 3v5h5M9.5 12.5h6M9.5 16.5h6",
    "search": "M4 10.5a6.5 6.5 0 1 0 13 0a6.5 6.5 0 1 0-13 0M15.5 15.5l5 5",
    "settings": "M4 6.5h16M4 12h16M4 17.5h16M15 4.5v4M8.5 10v4M13.5 15.5v4",
    "today": "M4 6h16v14H4zM8 3.5v4M16 3.5v4M8.5 13.5l2.5 2.5l4.5-5",
}


@cache
def icon(name: str, color: str = GRAY, gap: int = 0) -> QIcon:
    """`gap` is left at its right, since a style sheet cannot part a button's icon from its words."""
    drawing = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{48 + 2 * gap}" height="48" viewBox="0 0 {24 + gap} 24">'
        f'<path d="{_PATHS[name]}" fill="none" stroke="{color}" stroke-width="1.8" stroke-linecap="round" '
        'stroke-linejoin="round"/></svg>'
    )
    picture = QPixmap()
    picture.loadFromData(drawing.encode())
    return QIcon(picture)
