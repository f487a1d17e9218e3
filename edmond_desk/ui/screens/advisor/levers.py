"""Sliders for the changes that a customer might make."""

from decimal import Decimal

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSlider, QWidget

from edmond_desk.advice.study import Levers
from edmond_desk.ui.widgets.parts import label, show_text

_SLIDERS = {
    "shift": ("Shift off-peak", 0, 100),
    "trim": ("Trim the peak", 0, 50),
    "power_factor": ("Power factor", 75, 100),
    "use": ("Use more or less", -50, 50),
}
_STEP = 5


class LeverPanel(QWidget):
    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.sliders, self._figures = {}, {}
        self.contract, self._contract_name = QLineEdit(), label(wrap=False)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnMinimumWidth(2, 68)
        for place, (key, (name, least, most)) in enumerate(_SLIDERS.items()):
            self.sliders[key] = slider = QSlider(Qt.Orientation.Horizontal)
            slider.setRange(least, most)
            slider.setSingleStep(_STEP)
            slider.setAccessibleName(name)
            slider.valueChanged.connect(self._moved)
            self._figures[key] = label(wrap=False)
            grid.addWidget(label(name, wrap=False), place, 0)
            grid.addWidget(slider, place, 1)
            grid.addWidget(self._figures[key], place, 2, Qt.AlignmentFlag.AlignRight)
        self.contract.setPlaceholderText("Another, in kW")
        self.contract.textEdited.connect(self._moved)
        grid.addWidget(self._contract_name, len(_SLIDERS), 0)
        grid.addWidget(self.contract, len(_SLIDERS), 1, 1, 2)

    def reset(self, contract: str) -> None:
        """`contract` names a contracted kW that could be changed, if there is one."""
        with QSignalBlocker(self):
            for slider in self.sliders.values():
                slider.setValue(0)
        show_text(self._contract_name, contract)
        self.contract.clear()
        self.contract.setAccessibleName(contract)
        self.contract.setVisible(bool(contract))
        self._show_figures()

    @property
    def levers(self) -> Levers:
        values = {key: Decimal(each.value()) for key, each in self.sliders.items()}
        if values["power_factor"] == self.sliders["power_factor"].minimum():
            del values["power_factor"]
        return Levers(**values)

    def _moved(self) -> None:
        self._show_figures()
        self.moved.emit()

    def _show_figures(self) -> None:
        for key, figure in self._figures.items():
            value = getattr(self.levers, key)
            figure.setText(f"{value:{'+' if key == 'use' else ''}} %".replace("-", "−") if value else "As metered")
