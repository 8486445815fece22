"""How a call reaches the library, and how a handle is kept from being freed under it.

Python runs signal handlers only in the main thread, and only while that is not in C. So each call
runs in a worker thread of its own, while its caller waits and holds no lock. Whatever interrupts
the caller, be it Ctrl-C or a handler that stops or closes the device, finds nothing half done.

The library cancels all calls on a bus at once. So a cancellation waits for other threads' changes,
and a read that it hits by the way is made again.

An exception's traceback holds the frames that it came through. If one of those held the exception
too, the circle would keep a dropped device, and so its port, until the garbage collector ran.
"""

from __future__ import annotations

import _thread
import atexit
import contextlib
import enum
import functools
import os
import queue
import sys
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar, cast

from . import _c
from .errors import BusyError, CancelledError, ClosedError, InvalidError

Progress = Callable[[str, float], object]
"""Is told the present step, and how much of it is done, from 0 to 1."""

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Resource = TypeVar("_Resource", bound="Resource")

STEP = 0.05  # How many seconds pass at most before a wait looks whether it is still wanted.
_PATIENCE = 1.0  # How long the cancelling of one change waits for another.

_state = threading.Condition()  # Guards the calls under way and the handles. Workers alone take it.
_under_way: set[Call] = set()
_temporary: set[Handle] = set()
_worker = threading.local()


def _forget_parent() -> None:
    global _state
    _state = threading.Condition()
    _under_way.clear()
    _temporary.clear()


def _spawn(function: Callable[[], None]) -> None:
    """Unlike threading.Thread.start(), this cannot be interrupted half way."""
    try:
        _thread.start_new_thread(function, ())
    except RuntimeError:  # Some versions of Python start no thread once the program is ending.
        function()


class Handle:
    """Something of the library's, which lives no longer than its parents. Made in a worker.

    A `temporary` one is closed when the program ends. The others stay usable to the last, so that
    an exit handler or a destructor can still switch an output off.
    """

    def __init__(self, name: str, pointer: Any, free: Callable[[Any], object] | None,
                 parents: Sequence[Handle] = (), bus: _c.Bus | None = None,
                 temporary: bool = False) -> None:
        self.name, self.pointer, self.parents, self.bus = name, pointer, parents, bus
        self.children: set[Handle] = set()
        self.stops = 0
        self.finalizer: Any = None
        self._free = free
        self._freeing = threading.Lock()
        self._closing = False
        self._process = os.getpid()
        with _state:
            for parent in parents:
                parent.children.add(self)
            if temporary:
                _temporary.add(self)

    @property
    def closed(self) -> bool:
        return (self._closing or self._process != os.getpid()
                or any(parent.closed for parent in self.parents))

    def check_open(self) -> None:
        if self._process != os.getpid():
            raise ClosedError(f"{self.name} belongs to process {self._process}, which this one "
                              "was forked from; open it in the process that uses it")
        if self.closed:
            raise ClosedError(f"{self.name} is closed")

    def close(self) -> None:
        if self._process != os.getpid() or sys.is_finalizing():
            return
        call = Call(Effect.STOP, self.close_in_worker)
        if getattr(_worker, "call", None):  # The garbage collector may have struck under the lock.
            call.start()
        else:
            call.run()

    def close_in_worker(self) -> None:
        with self._freeing:
            with _state:
                self._closing = True
                calls = [call for call in _under_way if self in call.handles]
            for call in calls:
                call.cancel()
            with _state:
                children = list(self.children)
            for child in children:
                child.close_in_worker()
            free, self._free = self._free, None
            if free:
                free(self.pointer)
            if self.finalizer:
                self.finalizer.detach()  # Python would lose a Ctrl-C that came while it ran.
            with _state:
                _temporary.discard(self)
                for parent in self.parents:
                    parent.children.discard(self)

    @contextlib.contextmanager
    def alone(self, purpose: str) -> Iterator[None]:
        """Keeps other calls from starting, and fails if one is under way or a child is open."""
        with _state:
            if self.children or any(self in call.handles and call.wanted
                                    for call in _under_way if call is not _worker.call):
                raise BusyError(f"{self.name}: cannot {purpose} while a poller, a recalibration "
                                "or another thread is using it")
            yield


class Effect(enum.Enum):
    """What a call does to a device, which decides how it may be ended."""

    READ = enum.auto()  # Its caller need not wait for its end, and it can be made again.
    CHANGE = enum.auto()  # Its caller stays until nothing more of it can be sent.
    STOP = enum.auto()  # It is never cancelled.


class Call:
    """One job for a worker. Its handles are not freed while it is under way."""

    def __init__(self, effect: Effect, job: Callable[[], Any], handles: Sequence[Handle] = (),
                 progress: Progress | None = None, bus: _c.Bus | None = None) -> None:
        for handle in handles:
            handle.check_open()
            handle.stops += effect is Effect.STOP
        if progress is not None and not callable(progress):
            raise InvalidError(f"progress must be a function, not {progress!r}")
        self.effect, self.handles, self._progress = effect, handles, progress
        self._bus = handles[0].bus if handles else bus
        self._stops = [handle.stops for handle in handles]
        self._jobs = [job]
        self._news: queue.SimpleQueue[tuple[str, float] | None] = queue.SimpleQueue()
        self._abandoned = self._done = False
        self._result: Any = None
        self._failures: list[BaseException] = []  # One at most, until it is raised.

    @property
    def wanted(self) -> bool:
        return self.effect is Effect.STOP or not (
            self._abandoned or any(handle.closed for handle in self.handles))

    def _check_open(self) -> None:
        for handle in self.handles:
            handle.check_open()

    # ---- In the caller's thread

    def start(self) -> None:
        """May be repeated: the job goes to the first worker alone."""
        if not sys.is_finalizing():
            _spawn(self._work)

    def run(self) -> Any:
        if sys.is_finalizing():  # No other thread runs any more.
            with self._in_worker():
                return self._jobs.pop()()
        try:
            self.start()
            self._await(self._progress)
        except BaseException as interruption:
            self._abandoned = True
            _spawn(self.cancel)
            self._result = None
            if self.effect is Effect.READ:
                raise
            self.start()
            self._await(None)
            # The cause tells how far the change has got.
            raise interruption from (self._failures.pop() if self._failures else None)
        if self._failures:
            raise self._failures.pop()
        result, self._result = self._result, None
        return result

    def _await(self, progress: Progress | None) -> None:
        while not self._done or not self._news.empty():
            try:
                news = self._news.get(timeout=STEP)
            except queue.Empty:
                news = None
            if news and progress:
                progress(*news)
            if self.effect is Effect.READ and not self._done:
                self._check_open()

    # ---- In a worker

    @contextlib.contextmanager
    def _in_worker(self) -> Iterator[None]:
        outer, _worker.call = getattr(_worker, "call", None), self
        try:
            yield
        finally:
            _worker.call = outer

    def check_wanted(self) -> None:
        self._check_open()
        if not self.wanted:
            raise CancelledError("interrupted before anything was sent")
        if self.effect is Effect.CHANGE and self._stops != [each.stops for each in self.handles]:
            raise CancelledError(f"{self.handles[0].name}: given up, because a stop came first")

    def report(self, step: str, done: float) -> None:
        if self._progress:
            self._news.put((step, done))

    def _work(self) -> None:
        try:
            job = self._jobs.pop()
        except IndexError:
            return
        with self._in_worker():
            try:
                with _state:
                    self.check_wanted()
                    _under_way.add(self)
                self._result = self._try(job)
            except BaseException as failure:
                self._failures.append(failure)
            with _state:
                _under_way.discard(self)
                _state.notify_all()
        # What nobody refers to is closed, and that should not have to wait for this thread.
        del job
        if self._abandoned:
            self._result = None
            if self.effect is Effect.READ:
                self._failures.clear()
        self._done = True
        self._news.put(None)

    def _try(self, job: Callable[[], Any]) -> Any:
        while True:
            try:
                return job()
            except CancelledError as failure:
                for handle in self.handles:
                    if handle.closed:
                        raise ClosedError(f"{handle.name} is closed: {failure}") from None
                if self.effect is not Effect.READ or not self.wanted:
                    raise

    def cancel(self) -> None:
        """Waits for the end of a call that is no longer wanted, and hastens it."""
        start = time.monotonic()
        with self._in_worker(), _state:
            # Again and again, since the library ends only what has begun.
            while self in _under_way:
                if self._bus:
                    spared = {call.effect for call in _under_way
                              if call.wanted and call._bus and call._bus.value == self._bus.value}
                    if self.effect is Effect.CHANGE and time.monotonic() > start + _PATIENCE:
                        spared.discard(Effect.CHANGE)
                    if spared <= {Effect.READ}:
                        _c.bus_cancel(self._bus)
                _state.wait(STEP)


def check_wanted() -> None:
    """For a job to call before it changes a device, if it may have blocked until then."""
    _worker.call.check_wanted()


report_progress = _c.ProgressFn(lambda step, done, _: _worker.call.report(_c.decode(step), done))


def _runs_as(effect: Effect) -> Callable[[_Function], _Function]:
    """Has a function run in a worker, holding the handles of its arguments."""
    def decorate(function: _Function) -> _Function:
        @functools.wraps(function)
        def call(*arguments: Any, **options: Any) -> Any:
            handles = [each._handle for each in (*arguments, *options.values())
                       if isinstance(each, Holder)]
            return Call(effect, functools.partial(function, *arguments, **options), handles,
                        options.get("progress")).run()

        return cast(_Function, call)

    return decorate


reads = _runs_as(Effect.READ)
changes = _runs_as(Effect.CHANGE)
stops = _runs_as(Effect.STOP)


class Holder:
    """An object whose methods use a handle."""

    _handle: Handle


class Resource(Holder):
    """An object that is closed by close(), at the end of `with`, or once nothing refers to it."""

    def __init__(self, handle: Handle, *keeps: object) -> None:
        self._handle, self._keeps = handle, keeps
        handle.finalizer = weakref.finalize(self, handle.close)
        handle.finalizer.atexit = False

    @property
    def closed(self) -> bool:
        """Whether it, or what it depends on, has been closed."""
        return self._handle.closed

    def close(self) -> None:
        """Closes it and all that depends on it. Outputs stay as they are.

        Calls in other threads end with ClosedError, but a stop is finished first. Closing again,
        or in a forked child, does nothing.
        """
        self._handle.close()

    def __enter__(self: _Resource) -> _Resource:
        self._handle.check_open()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<sensorhal: {self._handle.name}{', closed' if self.closed else ''}>"


@atexit.register
def _close_temporary() -> None:
    for handle in list(_temporary):
        handle.close()


os.register_at_fork(after_in_child=_forget_parent)
