"""Make documents whose line breaks end sentences: headings, lists and letters."""

from . import kinds, rewrites
from .kinds import Document
from .source import Source
from .tree import Tree, root_of

BULLETS = "--•*"
# What comes before a list's number, how it counts, and what comes after it.
NUMBERINGS = [
    *[("", "12345", ".")] * 4,
    ("(", "12345", ")"),
    ("", "12345", ")"),
    ("", "abcde", "."),
    ("", "", ""),  # 2.1, 2.2
]
CHINESE_NUMBERINGS = [
    ("", "一二三四五", "、"),
    ("", "12345", "、"),
    ("（", "12345", "）"),
    ("（", "一二三四五", "）"),
]


def heading(source: Source) -> Document:
    prose = [source.statement() for _ in range(source.rng.choice([1, 1, 2]))]
    return [_as_line(_title(source)), *prose]


def plain_list(source: Source) -> Document:
    return _with_title(source, _items(source, stop_rate=0))


def bulleted_list(source: Source) -> Document:
    bullet, items = source.rng.choice(BULLETS), _items(source, stop_rate=0.2)
    for item in items:
        item.insert(0, source.mark(bullet, root_of(item)))
        item[0].after = " "
    return _with_title(source, items)


def numbered_list(source: Source) -> Document:
    rng, is_chinese = source.rng, source.lang == "zh"
    styles = NUMBERINGS + CHINESE_NUMBERINGS if is_chinese else NUMBERINGS
    opening, numbers, closing = rng.choice(styles)
    section, first = rng.randint(1, 9), rng.choice([0, 0, 0, 1, 2])
    is_spaced = (
        not is_chinese or not numbers or closing.isascii() and source.chance(0.7)
    )
    items = _items(source, stop_rate=0.6)
    is_inline = all(i[-1].upos == "PUNCT" for i in items) and source.chance(0.3)
    label = "nummod" if is_chinese else "discourse"
    for i, item in enumerate(items, first):
        form = numbers[i] if numbers else f"{section}.{i + 1}"
        number = source.word(form, "NUM", "LS", root_of(item), label)
        marker = [source.mark(mark, number) for mark in opening]
        marker += [number, *[source.mark(mark, number) for mark in closing]]
        marker[-1].after = " " if is_spaced else ""
        item[:0] = marker
        if is_inline:
            item[-1].after = source.space
    return _with_title(source, items)


def letter(source: Source) -> Document:
    lines = [source.statement()]
    has_greeting = source.chance(0.7)
    if has_greeting:
        lines.insert(0, source.draw("Greeting"))
    if not has_greeting or source.chance(0.5):
        lines.append(source.draw("Signature"))
    return [_as_line(line) for line in lines]


def sentence_a_line(source: Source) -> Document:
    if source.grammar and source.chance(0.5):
        return [_as_line(kinds.chat(source)[0]) for _ in range(3)]
    return [_as_line(source.statement()) for _ in range(source.rng.randint(2, 3))]


def _title(source: Source) -> Tree:
    if not source.grammar or source.chance(0.3):
        return kinds.headline(source)[0]
    tree = source.draw("Heading")
    is_title_case = source.lang == "en" and source.chance(0.4)
    return rewrites.title_case(tree) if is_title_case else tree


def _with_title(source: Source, items: Document) -> Document:
    return [_as_line(_title(source)), *items] if source.chance(0.3) else items


def _items(source: Source, stop_rate: float) -> Document:
    has_stops = source.chance(stop_rate)
    rules = ["Instruction", "Instruction", "Statement"]
    rule = source.rng.choice(rules if has_stops else [*rules, "Item", "Heading"])
    items = [source.draw(rule) for _ in range(source.rng.randint(2, 3))]
    return [_as_line(i if has_stops else rewrites.drop_stop(i)) for i in items]


def _as_line(tree: Tree) -> Tree:
    tree[-1].after = "\n"
    return tree
