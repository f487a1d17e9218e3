"""The manual's screen: the contents, a box that narrows them, and the page."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, QUrl

from edmond_desk.ui.base import actions
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.manual import contents
from edmond_desk.ui.manual.page import ManualPage
from edmond_desk.ui.widgets.parts import card, row
from edmond_desk.ui.widgets.table import Column, SteeringBox, Table

_INDENT = "\N{EM SPACE}"
_NOT_FOUND = "The manual does not have those words together. Try fewer words, or different ones."


class ManualScreen(Screen):
    def __init__(self, shell: Shell, put_away: Callable[[], None]) -> None:
        super().__init__(shell, "Manual")
        self.topic = contents.topics()[0]
        self._listed: list[contents.Topic] = []
        self._earlier: list[tuple[contents.Topic, int]] = []
        self.contents = Table("Contents", Column("Contents"), empty=_NOT_FOUND, fixed_order=True)
        self.contents.horizontalHeader().hide()
        self.page, self._box = ManualPage(), SteeringBox(self.contents, "Find in the manual")
        side = card(self._box, self.contents, margin=8)
        side.setFixedWidth(370)
        self.body.addLayout(row(side, card(self.page, margin=4)))
        self.offer(actions.BACK, put_away, "Close the Manual", primary=True)
        self._return = self.offer(actions.PREVIOUS, self._go_back, "Back to the Last Topic")
        self.offer(actions.FIND, self._start_find, "Find in the Manual")
        self._box.textEdited.connect(self._narrow)
        self.contents.moved.connect(lambda place: self._show(self._listed[place]))
        self.contents.chosen.connect(lambda: self.page.setFocus())
        self.contents.typed.connect(self._start_find)
        self.page.anchorClicked.connect(self._follow)

    @staticmethod
    def prepare() -> None:
        contents.topics()

    def begin(self) -> None:
        self.page.setFocus()

    def open_at(self, link: str) -> None:
        self._earlier.clear()
        self._turn_to(contents.follow(link) or contents.topics()[0])

    def _turn_to(self, topic: contents.Topic) -> None:
        """With the whole contents beside it."""
        self._box.clear()
        self._return.setVisible(bool(self._earlier))
        self._listed = list(contents.topics())
        self._list([_INDENT * (other.level - 1) + other.title for other in self._listed], self._listed.index(topic))

    def _narrow(self, text: str) -> None:
        if not text.strip():
            self._turn_to(self.topic)
            return
        self._listed = contents.find(text)
        pages = {topic.page: topic.title for topic in contents.topics() if not topic.number}
        titles = [f"{topic.title} · {pages[topic.page]}" if topic.number else topic.title for topic in self._listed]
        self._list(titles, 0)

    def _list(self, titles: list[str], current: int) -> None:
        with QSignalBlocker(self.contents):
            self.contents.show_rows([(title,) for title in titles], current)
        self._show(self._listed[current] if titles else self.topic)

    def _show(self, topic: contents.Topic) -> None:
        self.topic = topic
        self.notices.say("")
        self.page.show_topic(topic, self._box.text().split())

    def _follow(self, link: QUrl) -> None:
        if topic := contents.follow(link.toString(), self.topic.page):
            self._earlier.append((self.topic, self.page.verticalScrollBar().value()))
            self._turn_to(topic)
        else:
            self.notices.say(f"That link leads outside the manual, to {link.toString()}")

    def _go_back(self) -> None:
        topic, scrolled = self._earlier.pop()
        self.page.setFocus()
        self._turn_to(topic)
        self.page.verticalScrollBar().setValue(scrolled)

    def _start_find(self, typed: str = "") -> None:
        self._box.setFocus()
        self._box.selectAll()
        if typed:
            self._box.insert(typed)
