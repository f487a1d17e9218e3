"""A process that does one task after another, as they come down a pipe. It ends when the pipe closes.

It is not one of `multiprocessing`'s, which either fork the window's threads and connections, or run the calling
script again from its first line.
"""

import gc
import logging
import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from io import BufferedReader
from logging.handlers import BufferingHandler
from threading import Thread
from typing import IO, Any, cast

FLAG = "--worker"
"""What a frozen program is started with, to become one."""
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class Worker:
    def __init__(self) -> None:
        arguments = [FLAG] if getattr(sys, "frozen", False) else ["-c", _START, *map(str, sys.path)]
        self._process = subprocess.Popen(
            [sys.executable, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=sum(
                getattr(subprocess, name, 0) for name in ("CREATE_NO_WINDOW", "BELOW_NORMAL_PRIORITY_CLASS")
            ),
        )
        self._tasks = cast(IO[bytes], self._process.stdin)
        self._sender = ThreadPoolExecutor(1)  # A large task would wait at the pipe until the worker is free.
        self.unanswered: deque[Future[bytes]] = deque()
        self._listener = Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def is_alive(self) -> bool:
        return self._listener.is_alive()

    def submit(self, task: Callable[[], object]) -> Future[bytes]:
        """The answer is its result, pickled, or empty if it went wrong. A worker that dies gives none."""
        self.unanswered.append(answer := Future[bytes]())
        self._sender.submit(self._send, pickle.dumps(task))
        return answer

    def _send(self, task: bytes) -> None:
        with suppress(OSError):
            self._tasks.write(task)
            self._tasks.flush()

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stdout) as answers, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                answer = pickle.load(answers)
                self.unanswered.popleft().set_result(answer)

    def end(self) -> None:
        """It only reads, so nothing is lost."""
        self._process.kill()
        self._sender.shutdown(cancel_futures=True)
        with suppress(OSError):
            self._tasks.close()
        self._process.wait()
        self._listener.join()


def serve() -> None:
    if hasattr(os, "nice"):
        os.nice(5)  # The counter comes first.
    tasks, answers = cast(BufferedReader, sys.stdin.buffer), sys.stdout.buffer
    sys.stdout = sys.stderr
    logging.getLogger().addHandler(errors := BufferingHandler(sys.maxsize))
    errors.setLevel(logging.ERROR)
    gc.set_threshold(100_000)  # Batch work makes many objects and few cycles.

    def send(answer: bytes) -> None:
        pickle.dump(answer, answers)
        answers.flush()

    with ThreadPoolExecutor(1) as sender:  # The next task does not wait for a full pipe.
        while tasks.peek():
            task: Callable[[], Any] = pickle.load(tasks)
            try:
                answer = pickle.dumps(task())
            except Exception:
                answer = b""
            # The caller does a failed task again, so its error is raised or logged where someone will see it.
            sender.submit(send, b"" if errors.buffer else answer)
            errors.flush()
