"""Reading text as people save it: gzipped under any name, with or without a BOM, UTF-8, UTF-16 or Latin-1."""

import codecs
import gzip
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FilePath

MAX_STREAMED_BYTES = 8 << 30
MAX_WHOLE_BYTES = 1 << 30
MAX_PACKING_RATIO = 500  # real files pack 10 to 50 times; gzip's own ceiling is 1032
_SMALL_BYTES = 16 << 20  # below this, any ratio is harmless
_BLOCK_BYTES = 1 << 14  # so that what is made of a block is still in the processor's cache when it is used

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_WESTERN = "stochnode-western"


def read_text(path: FilePath, *, limit: int = MAX_WHOLE_BYTES) -> str:
    """The whole text of a file of at most `limit` unpacked bytes. Every failure is an InputError."""
    return "".join(text_blocks(path, limit=limit))


def text_blocks(path: FilePath, *, limit: int = MAX_STREAMED_BYTES) -> Iterator[str]:
    """The text of a file, piece by piece."""
    decoder = None
    try:
        for block in _unpacked_blocks(path, limit):
            decoder = decoder or _decoder_for(block, path)
            yield decoder.decode(block)
        if decoder:
            yield decoder.decode(b"", final=True)
    except UnicodeError as error:
        raise InputError(f"{path}: the text is damaged or cut short ({error}).") from error


def _unpacked_blocks(path: FilePath, limit: int) -> Iterator[bytes]:
    try:
        with Path(path).open("rb") as file:
            packed = file.peek(2)[:2] == b"\x1f\x8b"
            stream = gzip.GzipFile(fileobj=file) if packed else file
            size = 0
            while block := stream.read(_BLOCK_BYTES):
                size += len(block)
                if size > limit:
                    raise InputError(f"{path}: the file holds more than the limit of {limit >> 20} MiB.")
                if packed and size > max(_SMALL_BYTES, MAX_PACKING_RATIO * file.tell()):
                    raise InputError(
                        f"{path}: the file unpacks to more than the limit of {MAX_PACKING_RATIO} times "
                        "its size. If that is intended, unpack it first."
                    )
                yield block
    except FileNotFoundError as error:
        raise InputError(f"{path}: there is no such file.") from error
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: the gzip data is damaged or cut short.") from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from error


def _decoder_for(start: bytes, path: FilePath) -> codecs.IncrementalDecoder:
    encoding = _encoding_of(start)
    try:
        b"x".decode(encoding, "ignore")  # also refuses codecs that do not yield text
    except LookupError:
        raise InputError(f'{path}, line 1: the encoding "{encoding}" is unknown. Save as UTF-8.') from None
    return codecs.getincrementaldecoder(encoding)(_WESTERN if encoding == "utf-8" else "strict")


def _encoding_of(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if b"\0" in start[:2]:
        return "utf-16-le" if start[0] else "utf-16-be"
    declaration = _DECLARATION.match(start)
    declared = declaration[1].decode().lower() if declaration else "utf-8"
    # A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    return "utf-8" if declared.startswith(("utf", "ucs")) else declared


def _read_as_western(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 come from an editor that saved Latin-1, or Windows' superset of it."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error(_WESTERN, _read_as_western)
