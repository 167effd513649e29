"""The folder that a scene is written to. Its data files are named by their contents, so each is stored once."""
import hashlib
import os
import shutil
from collections.abc import Sequence
from typing import Any, Union

DATA = "data"
NAME_DIGITS = 32

Chunk = Union[bytes, memoryview]


class Folder:
    def __init__(self, path: str) -> None:
        self.path = os.path.abspath(path)
        self._stored: dict[str, list[str]] = {}  # the files that each name stands for

    def write(self, name: str, chunks: Sequence[Chunk]) -> None:
        """A file under its final name is always whole, whoever else writes it at the same time."""
        path = os.path.join(self.path, name)
        os.makedirs(os.path.dirname(path), exist_ok=True)
        unfinished = os.path.join(os.path.dirname(path), f".{os.urandom(8).hex()}.part")
        try:
            with open(unfinished, "wb") as file:
                file.writelines(chunks)
            os.replace(unfinished, path)
        except BaseException:
            if os.path.exists(unfinished):
                os.unlink(unfinished)
            raise

    def store(self, chunks: Sequence[Chunk], suffix: str) -> str:
        """Returns the name by which the scene calls the file."""
        digest = hashlib.sha256()
        for chunk in chunks:
            digest.update(chunk)
        name = f"{DATA}/{digest.hexdigest()[:NAME_DIGITS]}.{suffix.lstrip('.')}"
        path = os.path.join(self.path, name)
        if not os.path.exists(path) or os.path.getsize(path) != sum(map(len, chunks)):
            self.write(name, chunks)
        self._stored[name] = [name]
        return name

    def store_set(self, names: dict[int, str]) -> str:
        """Gives stored tiles names that differ only in their number. Returns that name, with <UDIM> for the number."""
        stem = hashlib.sha256(repr(sorted(names.items())).encode()).hexdigest()[:NAME_DIGITS]
        pattern = f"{DATA}/{stem}.<UDIM>{os.path.splitext(names[min(names)])[1]}"
        for number, name in names.items():
            source, copy = (os.path.join(self.path, each) for each in (name, pattern.replace("<UDIM>", str(number))))
            if not os.path.exists(copy):
                unfinished = os.path.join(self.path, DATA, f".{os.urandom(8).hex()}.part")
                shutil.copyfile(source, unfinished)
                os.replace(unfinished, copy)
        self._stored[pattern] = [pattern.replace("<UDIM>", str(number)) for number in names]
        return pattern

    def files_named_in(self, value: Any) -> list[str]:
        """The stored files whose names are anywhere in a piece of JSON."""
        found: set[str] = set()
        waiting = [value]
        while waiting:
            item = waiting.pop()
            if isinstance(item, str):
                found.update(self._stored.get(item, ()))
            elif isinstance(item, (dict, list)):
                waiting.extend(item.values() if isinstance(item, dict) else item)
        return sorted(found)
