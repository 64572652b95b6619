"""House numbers in one notation, whatever the country.

| Notation | Stands for |
|---|---|
| 12, 12a, 12bis, 12.1, 12_1_2 | One house. The last is "12 1/2" |
| 16~20, 7a~7c | A range |
| 3#2 | A stair or flat of number 3 |
| 1-3, 4/6 | Several houses, or a part of one. `readings` decides |
"""

import re
from functools import lru_cache
from itertools import pairwise
from string import ascii_lowercase

_LETTER = r"[a-z](?![^\W\d_]|['.][a-z])"
_SUFFIX = rf"(?:(?:bis|ter|quater)\b|{_LETTER})"
_NUMBER = rf"\d+(?:_\d+_\d+)?(?: ?{_SUFFIX})?"
NUMBERS = rf"{_NUMBER}(?:(?: ?[-/~#,] ?|[. ]?){_NUMBER}| ?[-/~,] ?{_SUFFIX}(?!\. ?[a-z]| ?\d))*+"
_NEXT = rf"(?=\d|{_LETTER}(?!\. ?[a-z]))"
_UP_TO = r"(?:(?<![a-z])(?:bis(?: einschl\.| inkl\.| zu)?|t/m|t\.e\.m\.|tm|tot en met|tot|to|au)(?![a-z])|\.\.+)"
_MARKS = [
    (re.compile(pattern), mark)
    for pattern, mark in {
        r"(?<=\d) ([1-3])/([2-9]|1\d)\b(?!/)": r"_\1_\2",
        r"(?<=\d) ?(?=(?:ab|abc|abcd|bc|cd)\b)([a-c])[b-d]*([b-d])": r"\1~\2",
        r"[ ,/-]*\b(?:stiege|stg)\.? ?(?=\d)|[ -](?=\d ?hoog)": "#",
        rf"(\d(?: ?[a-z]| ?bis| ?ter)?) ?{_UP_TO} ?{_NEXT}": r"\1~",
        r"^(\d+) a (?=\d+,? [a-z]{2})": r"\1~",
        rf" ?(?:,? (?:und|u\.?|sowie|et|en|and)(?: |(?=\d))|(?<=\d)u\.?|[+&]) ?{_NEXT}": ",",
        r" ?[;|] ?|(?<=\d) u\. (?=[a-z]{2})": ",",
        r",(?: ?,)+": ",",
    }.items()
]
_PLAIN = re.compile(r"(\d+)([a-z]*)")
_LONGEST_RANGE = 1000
# Assumption: the numbers of "29/33" lie close together, unlike house and door in "2/17".
_WIDEST_PAIR = 6


def with_marks(line: str) -> str:
    """Return a folded line in which the words between house numbers are the notation's marks."""
    for pattern, mark in _MARKS:
        line = pattern.sub(mark, line)
    return line


@lru_cache(maxsize=20_000)
def split_numbers(run: str) -> tuple[str, ...]:
    """Return the items of a text that fits `NUMBERS`: "07 a, b, 9-11" has 7a, 7b and 9-11."""
    run = re.sub(r"(?<=\w) (?=\d)", "/", run).replace(" ", "")
    run = re.sub(r"\d+", lambda digits: str(int(digits[0])), re.sub(r"\.0+\b", "", run))
    run = re.sub(r"(?<=[a-z])/(?=[a-z])", ",", run)
    run = re.sub(r"(?<=\d)[-/](?=[a-z])", "", run)
    run = re.sub(r"(?<=[a-z])(?=\d)", "#", run)
    items: list[str] = []
    for item in run.split(","):
        if item[0].isalpha():
            item = f"{leading_number(items[-1])}{item}"
        item = re.sub(r"\b(\d+)([a-z]*)[-~](?:\1)?(?=[a-z])", r"\1\2~\1", item)
        items.append(item)
    return tuple(dict.fromkeys(items))


def written(item: str) -> str:
    """Return an item as a reader knows it."""
    return re.sub(r"_(\d+)_", r" \1/", item).replace("~", "-").replace("#", "/")


@lru_cache(maxsize=20_000)
def leading_number(item: str) -> int:
    """Return 12 for 12a, 12/1 and 12-16."""
    return int(re.split(r"\D", item, maxsplit=1)[0] or 0)


@lru_cache(maxsize=20_000)
def first_house(item: str) -> str:
    """Return 12a for 12a/1 and 12a-16."""
    return re.split("[-/~#]", item, maxsplit=1)[0]


def steps(parts: list[str]) -> list[int]:
    """Return how far each number lies beyond the one before."""
    return [leading_number(second) - leading_number(first) for first, second in pairwise(parts)]


def is_rising(parts: list[str]) -> bool:
    """Tell whether each number comes after the one before."""
    return parts == sorted(set(parts), key=lambda part: (leading_number(part), part))


def could_be_a_list(parts: list[str]) -> bool:
    """Tell whether the parts between slashes rise as the numbers of neighbours do."""
    rises = steps(parts)
    if not is_rising(parts):
        return False
    if len(parts) == 2:
        return rises[0] <= 2 or (rises[0] <= _WIDEST_PAIR and rises[0] % 2 == 0)
    return len(parts) > 3 or max(rises) <= 2 or all(rise in (2, 4) for rise in rises)


def numbers_between(first: str, last: str, *, both_sides: bool = False) -> list[str]:
    """Return the numbers of a range. It keeps to one side of the street if its ends do, unless told otherwise."""
    first, last = sorted((first, last), key=lambda end: (leading_number(end), end))
    start, end = leading_number(first), leading_number(last)
    if end - start > _LONGEST_RANGE or not (_PLAIN.fullmatch(first) and _PLAIN.fullmatch(last)):
        return [first, last]
    step = 1 if both_sides or (end - start) % 2 else 2
    inner = [str(number) for number in range(start + step, end + 1, step)]
    last_suffix = last.removeprefix(str(end))
    suffixes = list(ascii_lowercase) if len(last_suffix) == 1 else ["bis", "ter", "quater"]
    lettered = [f"{end}{suffix}" for suffix in suffixes[: suffixes.index(last_suffix)]] if last_suffix else []
    if start == end and first in lettered:
        lettered = lettered[lettered.index(first) :]
    return list(dict.fromkeys([first, *inner, *lettered, last]))
