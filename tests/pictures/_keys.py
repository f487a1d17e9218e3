"""The manual's page of keys, drawn from the list of actions."""

from edmond_desk.ui.base import actions

OPENING = """\
# Keyboard shortcuts

A shortcut means the same thing on every screen, and the menus show each one beside its item. On a Mac, use ⌘ for Ctrl.
In a form or a list, Enter moves on or opens the selected row. In a date field, Alt+Down opens the calendar. To open a
menu, hold Alt and press its underlined letter. The **This Screen** menu lists every button of the present screen.

| Menu | Item | Shortcut |
| --- | --- | --- |
"""


def page():
    def keys_of(action):
        return " or ".join(dict.fromkeys(keys.replace("Return", "Enter") for keys in action.keys))

    keyed = ((menu, action) for menu, action in actions.listed() if action.keys)
    return OPENING + "".join(f"| {menu.words} | {action.title} | {keys_of(action)} |\n" for menu, action in keyed)
