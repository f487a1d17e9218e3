import gc
import threading
import weakref

from PySide6.QtCore import QObject

from edmond_desk.ui.window import garbage


def test_garbage_is_collected_on_the_windows_thread_and_never_on_a_worker(qtbot):
    destroyed_on, kept = [], []

    class Closed(QObject):
        def __del__(self):
            destroyed_on.append(threading.current_thread())

    gc.enable()
    garbage.take_over(owner := QObject())
    screen = Closed()
    screen.itself = screen
    del screen
    worker = threading.Thread(target=lambda: kept.extend([] for _ in range(2 * gc.get_threshold()[0])))
    worker.start()
    worker.join()
    assert destroyed_on == []
    qtbot.waitUntil(lambda: bool(destroyed_on))
    assert destroyed_on == [threading.main_thread()]
    owner.deleteLater()


def test_a_closed_form_frees_its_account_without_a_collection(clerk):
    clerk.open("obrien")
    clerk.press("Ctrl+R")
    screen, live = clerk.screen, weakref.ref(clerk.screen.live)
    clerk.press("Esc")
    assert (live(), clerk.screen is screen) == (None, False)
