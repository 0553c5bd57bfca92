"""Guess the code page of text that is not Unicode.

A list is mostly digits, with too few letters for statistics. So each code page is judged by how many of the characters
that it yields are everyday ones, and statistics only break ties.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

CODE_PAGES = {  # the earlier wins a tie
    "cp1252": "Western European (Windows-1252)",
    "gb18030": "Simplified Chinese (GBK)",
    "cp932": "Japanese (Shift JIS)",
    "cp949": "Korean (Windows-949)",
    "cp950": "Traditional Chinese (Big5)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1250": "Central European (Windows-1250)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp1257": "Baltic (Windows-1257)",
    "cp874": "Thai (Windows-874)",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (Macintosh)",
}
# The byte pairs of punctuation, kana and the commonest characters, which each standard sets apart from the rare ones.
_EVERYDAY_PAIRS = {
    "gb18030": rb"[\xa1-\xa3\xa8\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x97].|\x98[\x40-\x72]",
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa4-\xc5].",
}
_ALPHABETS = {"cp1251": "\u0401-\u0491", "cp1253": "\u0386-\u03ce", "cp1255": "\u05d0-\u05ea"}
_ALPHABETS |= {"cp1256": "\u0621-\u06d2", "cp874": "\u0e01-\u0e4e"}
_SIGNS = "\u2018’“”–—…·•€°×®©™§«»№\u00b4\u00a0\u00ad"
_NEVER_AFTER_A_LETTER = "\u201aƒ„†‡\u02c6‰\u00b8¨"
_FOREIGN_WORD = re.compile(rb"(?<![\x40-\xff])[\x40-\x7f]*+[\x80-\xff][\x30-\x39\x40-\xff]*")
_HIGH_BYTES = re.compile(rb"[\x80-\xff]+")
BYTES_JUDGED = 1_000_000
WORDS_JUDGED = 500
LEAST_EVERYDAY_SHARE = 0.6
LEAST_BYTES_FOR_STATISTICS = 60
LEAST_SYLLABLES_FOR_KOREAN = 12


def guess_code_page(data: bytes) -> str | None:
    """None where nothing fits, or where the file is UTF-8 with some damage."""
    start = data.rfind(b"\n", 0, _first(_HIGH_BYTES, data, 1)[0].start()) + 1
    excerpt = data[start : max(data.find(b"\n", start + BYTES_JUDGED), 0) or None]
    words = list(dict.fromkeys(word[0][:200] for word in _first(_FOREIGN_WORD, excerpt, WORDS_JUDGED)))
    sample = b" ".join(words)
    shares = {page: _everyday_share(sample, page) for page in CODE_PAGES if _decodes(excerpt, page)}
    best = max(shares.values(), default=0)
    if best < LEAST_EVERYDAY_SHARE:
        return None
    page = _break_tie([page for page, share in shares.items() if share == best], sample)
    in_utf8 = [_decodes(run[0], "UTF-8") for run in _first(_HIGH_BYTES, excerpt, WORDS_JUDGED)]
    by_chance = len(in_utf8) / 2 if page in _EVERYDAY_PAIRS or page in _ALPHABETS else 1
    return page if sum(in_utf8) < by_chance and _decodes(data, page) else None


def _first(pattern: re.Pattern[bytes], data: bytes, count: int) -> list[re.Match[bytes]]:
    return list(islice(pattern.finditer(data), count))


def _decodes(data: bytes, encoding: str) -> bool:
    with suppress(UnicodeDecodeError):
        data.decode(encoding)
        return True
    return False


def _everyday_share(sample: bytes, page: str) -> float:
    judge: Callable[[str, str], list[bool]] = _paired if page in _EVERYDAY_PAIRS else _alphabetic
    verdicts = [verdict for word in sample.decode(page, errors="ignore").split(" ") for verdict in judge(word, page)]
    return sum(verdicts) / max(len(verdicts), 1)


def _paired(word: str, page: str) -> list[bool]:
    pairs = [char.encode(page, errors="replace") for char in word if not char.isascii()]
    if (
        len(pairs) == 1 and pairs[0][-1] < 0x80 and re.search("[a-z]", word)
    ):  # an accent that has swallowed the next letter
        return [False]
    return [re.fullmatch(_EVERYDAY_PAIRS[page], pair, re.DOTALL) is not None for pair in pairs]


def _alphabetic(word: str, page: str) -> list[bool]:
    foreign = [(at, char) for at, char in enumerate(word) if not char.isascii()]
    letters = sum(char not in _SIGNS for _, char in foreign)
    if page in _ALPHABETS:
        sound = not re.search("[A-Za-z]", word)
    else:  # accents come among plain letters
        sound = not re.search(r"[^\x00-\x7f]{4}", word) and not 1 < letters == len(word)
    return [sound and _fits(char, word[at - 1 : at], word[at + 1 : at + 2], page) for at, char in foreign]


def _fits(char: str, before: str, after: str, page: str) -> bool:
    if char in _SIGNS:
        return char not in "\u2018“”•" or not (before.isalpha() and after.isalpha())
    if char.isupper() and before.islower():
        return False
    if page in _ALPHABETS:
        return re.match(f"[{_ALPHABETS[page]}]", char) is not None
    if char in _NEVER_AFTER_A_LETTER:
        return not before.isalpha() and not char.isalpha()
    return char.isalpha() or (char < "\u2200" and not (before.isalpha() and after.isalpha()))


def _break_tie(pages: list[str], sample: bytes) -> str:
    if len(pages) == 1 or pages[0] == "cp1252":
        return pages[0]
    syllables = set(re.findall("[\uac00-\ud7a3]", sample.decode("cp949", errors="ignore")))
    if "cp949" in pages and len(syllables) >= LEAST_SYLLABLES_FOR_KOREAN:
        return "cp949"  # Hangul takes a part of the range of Chinese, and Chinese does not keep to that part for long
    if len(sample) < LEAST_BYTES_FOR_STATISTICS or pages[0] in _EVERYDAY_PAIRS:
        return pages[0]
    from charset_normalizer import from_bytes

    likeliest = from_bytes(sample, cp_isolation=pages).best()
    return likeliest.encoding if likeliest and likeliest.encoding in pages else pages[0]
