"""The socket to the program, which is Blender's standard input. blender/session.h lists what is said on it."""
import os
import queue
import socket
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

import bpy

from .checks import BadFile

Fields = list[tuple[str, object]]

SECONDS_BETWEEN_SIGNS_OF_LIFE = 0.05


def setting(name: str) -> str:
    """The program passes its settings in the environment."""
    return os.environ.get("TWEENRAY_EXPORT_" + name, "")


class Channel:
    def __init__(self) -> None:
        self.socket = socket.socket(fileno=os.dup(0))
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        self.lines: queue.SimpleQueue[str] = queue.SimpleQueue()
        self.last_sent = 0.0
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self) -> None:
        """Also ends Blender as soon as the program is gone, whatever Blender is busy with."""
        try:
            for line in self.socket.makefile():
                self.lines.put(line)
        finally:
            os._exit(0)

    def receive(self) -> list[str]:
        return self.lines.get().split()

    def send(self, fields: Fields) -> None:
        self.socket.sendall(b"".join(os.fsencode(f"{key} {value}".replace("\0", "")) + b"\0" for key, value in fields))
        self.last_sent = time.monotonic()

    def show_life(self, frame: float) -> None:
        if time.monotonic() - self.last_sent >= SECONDS_BETWEEN_SIGNS_OF_LIFE:
            self.send([("alive", frame)])

    def fail(self, kind: str, message: object) -> NoReturn:
        self.send([(kind, " ".join(str(message).splitlines()))])
        sys.stdout.flush()
        os._exit(1)

    @contextmanager
    def reporting_failure(self) -> Iterator[None]:
        try:
            yield
        except BadFile as error:
            self.fail("error", error)
        except (OSError, MemoryError) as error:
            self.fail("failure", f"Blender failed: {str(error) or 'out of memory'}")
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            self.fail("failure", f"the exporter failed in Blender {bpy.app.version_string}, at "
                      f"{os.path.basename(place.filename)}:{place.lineno}: {type(error).__name__}: {error}")
