"""The student's process. It gets code, a probe and inputs, and sends back lines of JSON."""

import ast
import json
import os
import pickle
import queue
import random
import signal
import sys
import threading
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import IO, Any

import numpy as np

from ...exercises.probing import observe
from ..extracting.program import Program
from ..extracting.statement import Statement

Message = dict[str, Any]


class Session:
    """Each method answers the request of its name."""

    def greet(self) -> Message:
        return {}

    def load(self, cells: list[str], modules: dict[str, str], memory: int, disk: int) -> Message:
        _set_backstops(memory, disk)
        for name, source in modules.items():
            Path(f"{name}.py").write_text(source, encoding="utf-8", errors="replace")
        sys.path.append(str(Path.cwd()))
        self._modules = modules
        self._program = Program(cells)
        return {}

    def plan(self, exercise: bytes) -> Message:
        """Find the answer and import its libraries, before the clock starts."""
        self._exercise = pickle.loads(exercise)
        self._answer = self._program.answer(self._exercise.name, self._exercise.definition())
        for reading in self._answer.readings[:1]:
            for module in filter(None, map(_imported, reading)):
                if module.partition(".")[0] not in self._modules:
                    with suppress(Exception):
                        import_module(module)
        return vars(self._answer) | {"readings": len(self._answer.readings)}

    def run(self, reading: int, cases: list[Any]) -> Message:
        random.seed(0)
        np.random.seed(0)  # noqa: NPY002 (the generator that a student's code may use)
        main = sys.modules["__main__"] = ModuleType("__main__")
        statements = self._answer.readings[reading]
        errors = _execute(statements, vars(main))
        # A name may have been defined by a statement further down.
        again = [item for item, error in errors.items() if isinstance(error, NameError)]
        errors = {item: error for item, error in errors.items() if item not in again}
        errors |= _execute(again, vars(main))
        notes = [f"In {item.place}: `{type(e).__name__}: {e}`" for item, e in errors.items()]
        if self._exercise.name not in vars(main):
            return {"notes": notes, "missing": True}
        observations = observe(self._exercise, vars(main)[self._exercise.name], cases)
        return {"notes": notes, "observations": observations}


def serve() -> None:
    """Keep the pipes for ourselves: `input()` finds nothing, and stderr goes nowhere."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    for descriptor in (0, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    warnings.simplefilter("ignore")
    inbox: queue.Queue[Any] = queue.Queue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    session, stdout = Session(), sys.stdout
    while True:
        number, request, arguments = inbox.get()
        try:
            reply = getattr(session, request)(**arguments)
        except BaseException as error:
            reply = {"fault": f"{type(error).__name__}: {error}"}
        tidy = threading.active_count() == 2 and sys.stdout is stdout and not stdout.closed
        with suppress(OSError, ValueError):
            stdout.flush()
        replies.write(json.dumps(reply | {"number": number, "tidy": tidy}).encode() + b"\n")
        replies.flush()


def _listen(requests: IO[bytes], inbox: queue.Queue[Any]) -> None:
    """The pipe closes when the grader dies, and an endless loop must not outlive it."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        if sys.platform != "win32":
            os.killpg(0, signal.SIGKILL)
        os._exit(1)


def _execute(statements: list[Statement], names: dict[str, Any]) -> dict[Statement, BaseException]:
    """As in a notebook, one failure does not stop what follows."""
    errors = {}
    for statement in statements:
        try:
            exec(statement.code, names)
        except BaseException as error:
            errors[statement] = error.with_traceback(None)
    return errors


def _imported(statement: Statement) -> str | None:
    if isinstance(statement.node, ast.Import):
        return statement.node.names[0].name
    return statement.node.module if isinstance(statement.node, ast.ImportFrom) else None


def _set_backstops(memory: int, disk: int) -> None:
    """The kernel refuses at once what the meter outside would notice only a moment later."""
    if sys.platform != "win32":
        import resource

        caps = {resource.RLIMIT_CORE: 0, resource.RLIMIT_FSIZE: 2 * disk}
        caps[resource.RLIMIT_DATA] = memory + 2**31  # libraries reserve more than they touch
        for kind, cap in caps.items():
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (cap, cap))
