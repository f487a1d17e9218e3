"""Sliders for the changes that a customer might make."""

from decimal import Decimal

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSlider, QWidget

from edmond_desk.advice.habits import Habits
from edmond_desk.ui.widgets.parts import TextRole, label, show_text
from edmond_desk.values.figures import HUNDRED, percent

_SLIDERS = {
    "shift": ("Move usage off-peak", 0, 100),
    "trim": ("Cut peak demand", 0, 50),
    "use": ("Use more or less", -50, 50),
    "power_factor": ("Correct power factor", 75, 100),
}
_STEP = 5


class HabitSliders(QWidget):
    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.sliders, self._names, self._figures = {}, {}, {}
        self.contract, self._contract_name = QLineEdit(), label(wrap=False)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnMinimumWidth(2, 72)
        for place, (key, (name, least, most)) in enumerate(_SLIDERS.items()):
            self.sliders[key] = slider = QSlider(Qt.Orientation.Horizontal)
            slider.setRange(least, most)
            slider.setSingleStep(_STEP)
            slider.setAccessibleName(name)
            slider.valueChanged.connect(self._moved)
            self._names[key], self._figures[key] = label(name, wrap=False), label(role=TextRole.MUTED, wrap=False)
            grid.addWidget(self._names[key], place, 0)
            grid.addWidget(slider, place, 1)
            grid.addWidget(self._figures[key], place, 2, Qt.AlignmentFlag.AlignRight)
        self.contract.setPlaceholderText("Try another contract, in kW")
        self.contract.textEdited.connect(self._moved)
        grid.addWidget(self._contract_name, len(_SLIDERS), 0)
        grid.addWidget(self.contract, len(_SLIDERS), 1, 1, 2)
        self.offer(contract="", power_factor=False)
        self._show_figures()

    def offer(self, contract: str, power_factor: bool) -> None:
        """`contract` names a contracted kW that could be changed. The power factor matters only where it is metered."""
        show_text(self._contract_name, contract)
        self.contract.setAccessibleName(contract)
        self.contract.setVisible(bool(contract))
        for widgets in (self.sliders, self._names, self._figures):
            widgets["power_factor"].setVisible(power_factor)

    def reset(self) -> None:
        with QSignalBlocker(self):
            for slider in self.sliders.values():
                slider.setValue(0)
        self.contract.clear()
        self._moved()

    @property
    def habits(self) -> Habits:
        values = {key: Decimal(slider.value()) for key, slider in self.sliders.items()}
        if values["power_factor"] == self.sliders["power_factor"].minimum():
            del values["power_factor"]
        return Habits(**values)

    def _moved(self) -> None:
        self._show_figures()
        self.moved.emit()

    def _show_figures(self) -> None:
        for key, figure in self._figures.items():
            value = getattr(self.habits, key)
            sign = "+" if key == "use" and value > 0 else ""
            figure.setText(f"{sign}{percent(value / HUNDRED)}" if value else "No change")
