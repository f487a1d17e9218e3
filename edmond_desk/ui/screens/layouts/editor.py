"""Describing a layout on the vendor's sample."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.layouts import samples
from edmond_desk.desk.layouts.layout_form import PLACE, layout_form, layout_sections, read_layout
from edmond_desk.desk.layouts.sample_trial import SampleFit, try_sample
from edmond_desk.desk.layouts.saved import SaveLayout, save_layout
from edmond_desk.ledger.layouts import FileLayout
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.layouts.sample_view import SampleView
from edmond_desk.ui.widgets.parts import Level, Notices, TextRole, card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.refusal import Refusal

_ABOUT = "Click a field's box, and then drag over that field in the sample. You can also type its place."
_DOUBTFUL = "This layout may misread the sample. Correct it, or click Save Layout again to keep it as it is."


class LayoutEditorScreen(FormScreen):
    save_title = "Save Layout"

    def __init__(self, shell: Shell, layout: FileLayout | None = None, sample: Path | None = None) -> None:
        self._layout, self._path, self._unread = layout, "", ""
        self._warned_of: FileLayout | None = None
        self._lines: Sequence[tuple[int, str]] = []
        self.preview, self._verdict = Table("As it is read", Column("Line"), fixed_order=True), Notices()
        beside = card(label("As it is read", TextRole.HEADING), self._verdict, self.preview, margin=10, grow=2)
        super().__init__(shell, "Edit Layout" if layout else "New Layout", _ABOUT, beside)
        self.sample = SampleView()
        self._sample_card = card(self.sample, margin=6)
        self.body.insertWidget(0, self._sample_card)
        self.load(layout_form(layout) if layout else {}, layout.name if layout else "")
        self.form.edited.connect(self._show)
        self.form.focused.connect(self._turn_to)
        self.sample.picked.connect(self._pick)
        self._show()
        if sample:
            self.take_files([sample])

    def sections(self, form: Form) -> list[Section]:
        return layout_sections(form)

    def take_files(self, paths: Sequence[Path]) -> bool:
        self.form.put("sample", str(paths[0]))
        return True

    def _pick(self, place: str) -> None:
        if self.place.startswith(PLACE) and self.place in self.form.rows:
            self.form.put(self.place, place)
            self.form.focus(self.place)
        else:
            self.notices.say(f"That is {place}. To fill in a field, click its box first.")

    def _load_sample(self, path: str) -> None:
        self._path, self._lines, self._unread = path, [], ""
        try:
            self._lines = samples.load_sample(path) if path else []
        except Refusal as refusal:
            self._unread = refusal.message
        is_new = not any(text for key, text in self.form.values().items() if key.startswith(PLACE))
        for key, value in samples.guessed_form(self._lines).items() if self._lines and is_new else ():
            self.form.put(key, value)

    def _show(self, key: str = "") -> None:
        if (path := self.form.values()["sample"].strip()) != self._path:
            self._load_sample(path)
        trial = try_sample(self.form.values(), self._lines)
        is_doubtful = self._unread or trial.fit is SampleFit.DOUBTFUL
        self._verdict.say(self._unread or trial.verdict, Level.WARNING if is_doubtful else Level.NOTE)
        columns = [Column(title, figures=title == "Amount") for title in trial.headings or [""]]
        self.preview.show_fitted(columns, trial.rows if trial.headings else [])
        self.preview.horizontalHeader().setVisible(bool(trial.headings))
        self._sample_card.setVisible(bool(self._lines))
        self._shade()

    def _turn_to(self, key: str) -> None:
        self._shade()
        self.sample.turn_to(key.removeprefix(PLACE))

    def _shade(self) -> None:
        self.sample.show_sample(samples.show_sample(self.form.values(), self._lines), self.place.removeprefix(PLACE))

    def save(self, form: Form) -> None:
        command = SaveLayout(read_layout(samples.with_sample(form, self._lines)), self._layout)
        if try_sample(form, self._lines).fit is SampleFit.DOUBTFUL and command.layout != self._warned_of:
            self._warned_of = command.layout
            raise Refusal(_DOUBTFUL)
        self.write(partial(save_layout, self.desk, command), lambda saved: self.done(f"{saved.name} is saved."))
