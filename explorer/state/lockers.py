"""What the server keeps for one browser, so that a reload loses no upload.

A locker opens only to its key, which that browser holds in a cookie. No link ever contains it.
"""

import re
import secrets
import threading
import time
from dataclasses import dataclass, field

from engine.errors import InputError
from engine.formats.parts import SeveralPartsError
from explorer.jobs.limits import Caps
from explorer.state.sources import Source, open_upload
from explorer.state.spelling import short

KEPT_UPLOADS = 8
KEPT_SECONDS, KEPT_BYTES, MOST_LOCKERS = 4 * 3600, 150_000_000, 2_000
"""Past any of these, the lockers that were used longest ago are emptied."""
COOKIE = "mpdptw-visitor"


@dataclass(frozen=True)
class Bundle:
    """An upload with several instances in it: an archive, or a workbook."""

    name: str
    content: bytes = field(repr=False)
    parts: tuple[str, ...]

    @property
    def names(self) -> dict[str, str]:
        """Each part, by its name as an upload."""
        return {f"{self.name}/{part}": part for part in self.parts}


@dataclass
class Locker:
    caps: Caps = field(default_factory=Caps)
    key: str = field(default_factory=lambda: secrets.token_hex(16), repr=False)
    uploads: dict[str, Source] = field(default_factory=dict)
    bundle: Bundle | None = None
    study: tuple[str, bytes] | None = field(default=None, repr=False)
    """The name and content of uploaded results."""
    used: float = field(default_factory=time.monotonic)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.uploads, *(self.bundle.names if self.bundle else ())]))

    @property
    def size(self) -> int:
        packed = len(self.bundle.content) if self.bundle else 0
        packed += len(self.study[1]) if self.study else 0
        return packed + sum(source.size for source in self.uploads.values())

    def admitted(self, source: Source) -> Source:
        if source.kind == "upload" and len(source.file.stated.locations) > self.caps.stops + 1:
            raise InputError(
                f"{source.name} has more than {self.caps.stops:,} stops, "
                "the most that this server takes."
            )
        return source

    def keep(self, source: Source) -> None:
        """It takes the place of one of its name, and of the oldest if there is no room."""
        kept = [*(s for s in self.uploads.values() if s.name != source.name), source][
            -KEPT_UPLOADS:
        ]
        while len(kept) > 1 and sum(each.size for each in kept) > self.caps.upload_bytes:
            del kept[0]
        self.uploads = {each.name: each for each in kept}

    def read(self, name: str, content: bytes) -> Source:
        """A new upload. Of one with several instances, the first that can be read."""
        try:
            return open_upload(name, content)
        except SeveralPartsError as several:
            self.bundle = bundle = Bundle(name, content, several.parts)
        self.uploads = {k: source for k, source in self.uploads.items() if k not in bundle.names}
        errors = []
        for part in bundle.parts[:3]:
            try:
                return open_upload(name, content, part)
            except InputError as error:
                errors.append(error)
        raise InputError(f"{errors[0]} Its other files are in the list of instances.")

    def open(self, name: str) -> Source:
        if name in self.uploads:
            return self.uploads[name]
        if self.bundle and name in self.bundle.names:
            bundle = self.bundle
            return self.admitted(open_upload(bundle.name, bundle.content, bundle.names[name]))
        raise InputError(f"A link cannot carry the uploaded file {short(name)}: upload it again.")


class Lockers:
    """Safe to call from any thread."""

    def __init__(self, caps: Caps) -> None:
        self._caps, self._lock = caps, threading.Lock()
        self._lockers: dict[str, Locker] = {}

    def of(self, key: object) -> Locker:
        """The locker with this key, or a new one. A key that is none of ours is replaced."""
        is_ours = isinstance(key, str) and re.fullmatch("[0-9a-f]{32}", key)
        key = str(key) if is_ours else secrets.token_hex(16)
        with self._lock:
            locker = self._lockers.get(key) or Locker(self._caps, key)
        self.touch(locker)
        return locker

    def touch(self, locker: Locker) -> None:
        """A page that is open keeps its locker, even one that was given up here."""
        with self._lock:
            locker.used = time.monotonic()
            self._lockers.pop(locker.key, None)
            room = KEPT_BYTES - locker.size
            kept: list[Locker] = []
            for other in reversed(self._lockers.values()):
                room -= other.size
                if room >= 0 and locker.used - other.used < KEPT_SECONDS:
                    kept.append(other)
            self._lockers = {each.key: each for each in (*kept[:MOST_LOCKERS][::-1], locker)}
