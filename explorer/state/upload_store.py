"""What the server keeps for each browser, so that a reload loses no upload.

A browser's uploads can be reached only with its key, which it holds in a cookie. No link ever
contains the key.
"""

import re
import secrets
import threading
import time
from dataclasses import dataclass, field

from engine.errors import InputError
from engine.formats.parts import SeveralPartsError
from explorer.jobs.limits import Visitor, VisitorLimits
from explorer.state.link_values import short
from explorer.state.pending_upload import PendingUpload
from explorer.state.reading import RawFile, UnclearFileError
from explorer.state.sources import Source, open_upload, require_within_limits, stored_bytes

MAX_UPLOADS = 8
"""The number of uploads that are kept for one browser."""
MAX_IDLE_SECONDS = 4 * 3600
MAX_TOTAL_BYTES = 150_000_000
MAX_BROWSERS = 2_000
"""Above any of these three limits, the least recently used browsers lose their uploads."""
COOKIE = "mpdptw-visitor"


@dataclass(frozen=True)
class Bundle:
    """An upload with several instances in it: an archive, or a workbook."""

    name: str
    content: bytes = field(repr=False)
    parts: tuple[str, ...]

    @property
    def names(self) -> dict[str, str]:
        """The name of each part as an upload, mapped to its name inside the file."""
        return {f"{self.name}/{part}": part for part in self.parts}


@dataclass
class BrowserUploads:
    """The files that one browser has uploaded, and the key that identifies the browser."""

    visitor_limits: VisitorLimits = field(default_factory=VisitorLimits)
    key: str = field(default_factory=lambda: secrets.token_hex(16), repr=False)
    sources: dict[str, Source] = field(default_factory=dict)
    bundle: Bundle | None = None
    pending: PendingUpload | None = None
    """The file for which the visitor is choosing how it is read. There is at most one."""
    study: tuple[str, bytes] | None = field(default=None, repr=False)
    """The file name and content of the uploaded results of a study."""
    last_used: float = field(default_factory=time.monotonic)

    @property
    def visitor(self) -> Visitor:
        """The visitor to whom these uploads belong."""
        return Visitor(self.key, self.visitor_limits)

    @property
    def names(self) -> list[str]:
        """The names of all uploaded instances, including the parts of the bundle."""
        names = list(self.sources)
        if self.bundle:
            names += self.bundle.names
        return list(dict.fromkeys(names))

    @property
    def size(self) -> int:
        """The approximate size of everything that is stored, in bytes."""
        sources = list(self.sources.values())
        files = [RawFile(*self.study)] if self.study else []
        if bundle := self.bundle:
            files.append(RawFile(bundle.name, bundle.content))
        if pending := self.pending:
            files += pending.reading.files
            sources += [pending.source] if pending.source else []
        return stored_bytes(sources, files)

    def keep(self, source: Source) -> None:
        """Store an upload in place of any with its name. Drop the oldest if there is no room."""
        others = [each for each in self.sources.values() if each.name != source.name]
        kept = [*others, source][-MAX_UPLOADS:]
        while len(kept) > 1 and stored_bytes(kept) > self.visitor_limits.upload_bytes:
            del kept[0]
        self.sources = {each.name: each for each in kept}

    def read(self, name: str, content: bytes) -> Source:
        """Read a new upload.

        If it holds several instances, keep it as the bundle, and return the first readable one
        among its first three parts. If there is none, prefer an error that options may settle.
        """
        try:
            return open_upload(name, content)
        except SeveralPartsError as several:
            self.bundle = bundle = Bundle(name, content, several.parts)
        self.sources = {k: source for k, source in self.sources.items() if k not in bundle.names}
        errors = []
        for part in bundle.parts[:3]:
            try:
                return open_upload(name, content, part)
            except InputError as error:
                errors.append(error)
        if unclear := [error for error in errors if isinstance(error, UnclearFileError)]:
            raise unclear[0]
        raise InputError(f"{errors[0]} Its other files are in the list of instances.")

    def open(self, name: str) -> Source:
        """Return the uploaded instance of this name. Raise InputError if it is not stored."""
        if name in self.sources:
            return self.sources[name]
        if self.bundle and name in self.bundle.names:
            bundle = self.bundle
            source = open_upload(bundle.name, bundle.content, bundle.names[name])
            return require_within_limits(source, self.visitor_limits)
        raise InputError(f"A link cannot carry the uploaded file {short(name)}: upload it again.")


class UploadStore:
    """The uploads of all browsers. It is safe to call from any thread."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._by_visitor: dict[Visitor, BrowserUploads] = {}

    def of(self, key: object, limits: VisitorLimits) -> BrowserUploads:
        """Return the uploads with this key, or an empty set. A malformed key is replaced.

        A browser that arrives both directly and through a proxy has two sets, each with its limits.
        """
        is_well_formed = isinstance(key, str) and re.fullmatch("[0-9a-f]{32}", key)
        key = str(key) if is_well_formed else secrets.token_hex(16)
        with self._lock:
            uploads = self._by_visitor.get(Visitor(key, limits)) or BrowserUploads(limits, key)
        self.touch(uploads)
        return uploads

    def touch(self, uploads: BrowserUploads) -> None:
        """Mark these uploads as just used, and evict others that exceed the limits.

        An open page keeps its uploads: if they had been evicted, they are stored again.
        """
        with self._lock:
            uploads.last_used = time.monotonic()
            self._by_visitor.pop(uploads.visitor, None)
            free_bytes = MAX_TOTAL_BYTES - uploads.size
            kept: list[BrowserUploads] = []
            for other in reversed(self._by_visitor.values()):
                free_bytes -= other.size
                if free_bytes >= 0 and uploads.last_used - other.last_used < MAX_IDLE_SECONDS:
                    kept.append(other)
            oldest_first = [*reversed(kept[:MAX_BROWSERS]), uploads]
            self._by_visitor = {each.visitor: each for each in oldest_first}
