"""Reading and writing users' files: bounded, in any usual encoding, and never half written."""

import codecs
import os
import re
import shutil
import uuid
from pathlib import Path

from ghxlab.errors import InputError
from ghxlab.size_limits import LARGEST_FILE

# In Windows-1252 these would be garbage: broken UTF-8, or the letters of another alphabet.
_NOT_WESTERN = re.compile(rb"\xc3[\x80-\xbf]|[\x80-\xff]{4}")

PathLike = str | os.PathLike[str]


def read_file(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError("is not a file")
        with path.open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    except ValueError as error:
        raise InputError(str(error)) from None


def check_file_size(content: bytes) -> None:
    if len(content) > LARGEST_FILE:
        raise InputError(f"is larger than the {LARGEST_FILE >> 20} MB that are allowed")


def decode(content: bytes) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends."""
    check_file_size(content)
    head = content[:200]
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif head.count(0) > len(head) / 3:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    else:
        encodings = ["utf-8-sig"] + ["cp1252"] * (not _NOT_WESTERN.search(content))
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise InputError("is not a text file in UTF-8, UTF-16 or Western Windows encoding; save it as UTF-8")


def write_file(path: PathLike, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    target = Path(path).expanduser().resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
