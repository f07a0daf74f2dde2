"""Bytes to text. A file that does not mark its encoding is judged by the study's own words."""

import codecs
from collections.abc import Iterable

from manyfront.domain.encoding import decode_mixed, is_mostly_utf8, is_utf8, wide_encoding
from manyfront.tables.grid import TableError
from manyfront.tables.names import fold

CODE_PAGES = ["windows-1252", "windows-1250", "windows-1251", "gbk", "cp932", "cp949", "cp850", "mac-roman"]
MIXED = "utf-8 with windows-1252"
OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF-": "a PDF document",
    b"PAR1": "a Parquet file",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB 5.0": "a MATLAB .mat file",
}
SAMPLE_BYTES = 1 << 18


def decode(body: bytes, encoding: str | None, words: Iterable[str]) -> tuple[str, str]:
    """The text and the name of its encoding. `words` are the names and choices that it should hold."""
    for signature, kind in OTHER_FORMATS.items():
        if body.startswith(signature):
            raise TableError(f"The file is {kind}. Save it as CSV or as a plain .xlsx workbook.")
    encoding = encoding or wide_encoding(body)
    if encoding is None:
        body = body.removeprefix(codecs.BOM_UTF8)
        encoding = "utf-8" if is_utf8(body) else _code_page(body[:SAMPLE_BYTES], words)
    try:
        text = _decode(body, encoding)
    except LookupError:
        raise TableError(f"There is no text encoding called {encoding!r}.") from None
    except ValueError as error:
        raise TableError(f"The file is not valid {encoding} ({error}). Set the `encoding` option.") from None
    # Files joined end to end hold further marks, fixed-width exports pad with NUL, and DOS ends with Ctrl-Z.
    return text.replace("\ufeff", "").replace("\0", "").removesuffix("\x1a"), encoding


def _code_page(sample: bytes, words: Iterable[str]) -> str:
    """The encoding under which most of the words appear; among equals, the most common one."""
    telling = {fold(word) for word in words if not word.isascii()}

    def found(encoding: str) -> int:
        text = fold(_decode(sample, encoding, errors="replace"))
        return sum(word in text for word in telling)

    return max([MIXED, *CODE_PAGES] if is_mostly_utf8(sample) else [*CODE_PAGES, MIXED], key=found)


def _decode(body: bytes, encoding: str, errors: str = "strict") -> str:
    if encoding == MIXED:
        return decode_mixed(body)
    text = body.decode(encoding, errors)
    text.encode()  # Codecs such as UTF-7 can give lone surrogates, which no database stores.
    return text
