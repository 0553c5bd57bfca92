"""From a file's bytes to its text."""

import codecs
import re

from engine.files.code_pages import CODE_PAGES, guess_code_page
from engine.files.phrases import quoted
from engine.model.errors import InputError

_REMEDY = 'Save it as UTF-8 text ("CSV UTF-8" in a spreadsheet) and open that.'
_MARKS = (  # UTF-32's mark begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_SIGNATURES = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"%PDF-": "a PDF document",
    b"\x1f\x8b": "a compressed file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
_END_OF_FILE = "\x1a"  # some Windows tools still append it
_SAMPLE_BYTES = 4096


class WrongEncoding(InputError):
    """Naming another encoding may help."""


def decode(data: bytes, notes: list[str], encoding: str | None = None) -> str:
    """The text, without a byte-order mark. An encoding that had to be assumed is added to `notes`."""
    for signature, what in _SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"This is {what}, where text is expected. {_REMEDY}")
    known = next((name for mark, name in _MARKS if data.startswith(mark)), None) or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(known or "UTF-8")
    except UnicodeDecodeError as error:
        if known or not (page := guess_code_page(data)):
            raise _undecodable(data[: error.start], known) from None
        text = data.decode(page)
        example = next(word for word in re.split(r'[,;"\t\r\n]', text) if not word.isascii())
        notes.append(
            f"The file is not UTF-8, so it was read as {CODE_PAGES[page]}. If {quoted(example)} is misspelt, "
            "choose another encoding, or save the file as UTF-8."
        )
    except (LookupError, ValueError):
        raise WrongEncoding(f"{quoted(known or '')} is not a text encoding. Try {', '.join(CODE_PAGES)}.") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"Line {line} holds a NUL character: this is not a text file, or it is damaged. {_REMEDY}")
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE)
    if not text.strip():
        raise InputError("The file is empty.")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators leave a zero in every other byte."""
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(len(sample) / 8, 4 * min(even, odd)):
        return None
    return "UTF-16-BE" if even > odd else "UTF-16-LE"


def _undecodable(sound_part: bytes, known: str | None) -> WrongEncoding:
    line = sound_part.decode(known or "UTF-8", errors="replace").count("\n") + 1
    return WrongEncoding(
        f"Line {line} is not {known or 'UTF-8'}: the file is damaged, or in another encoding. {_REMEDY}"
    )
