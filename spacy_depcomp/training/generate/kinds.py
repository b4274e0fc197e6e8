"""Make documents that teach one kind of sentence, or one kind of sentence boundary."""

from collections.abc import Callable

from . import rewrites
from .source import Source
from .tree import Tree, attach, root_of, without

Document = list[Tree]
Kind = Callable[[Source], Document]


def drawn(rule: str) -> Kind:
    """Return the kind of document that has one to three sentences of this rule."""
    return lambda source: [
        source.draw(rule) for _ in range(source.rng.choice([1, 1, 1, 2, 3]))
    ]


def chat(source: Source) -> Document:
    tree = source.draw("Chat")
    return [rewrites.lower_case(tree) if source.lang == "en" else tree]


def lower_case(source: Source) -> Document:
    return [rewrites.lower_case(rewrites.drop_stop(source.annotated()))]


def headline(source: Source) -> Document:
    if source.lang != "en":
        return [rewrites.drop_stop(source.annotated())]
    if source.chance(0.3):
        tree = source.rewritten(rewrites.headline, "Headline")
    else:
        tree = source.draw("Headline")
    return [rewrites.title_case(tree) if source.chance(0.3) else tree]


def command(source: Source) -> Document:
    tree = source.rewritten(rewrites.command, "Command")
    return [rewrites.drop_articles(tree) if source.chance(0.5) else tree]


def rewritten(rewrite: Callable[[Tree], Tree | None], rule: str) -> Kind:
    """Return the kind of an annotated sentence that is rewritten, or one of `rule`."""
    return lambda source: [source.rewritten(rewrite, rule)]


def no_marks(source: Source) -> Document:
    """Return a review whose clauses follow each other with no mark between them."""
    tree = source.draw("Points")
    return [without(tree, [word for word in tree if word.form == "，"])]


def chinese_question(source: Source) -> Document:
    tree = rewrites.drop_stop(source.annotated())
    root = root_of(tree)
    particle = source.word(
        source.rng.choice("吗吗吧"), "PART", "", root, "discourse:sp"
    )
    return [[*tree, particle, source.mark("？", root)]]


def abbreviation_at_end(source: Source) -> Document:
    return [source.draw("EndsInAbbreviation"), source.statement()]


def inner_stop(source: Source) -> Document:
    """Return a sentence with a stop inside it that does not end it."""
    tree = source.draw("InnerStop")
    return [tree, source.statement()] if source.chance(0.25) else [tree]


def speech_tag(source: Source) -> Document:
    """Return a quotation before or after its verb of saying, which heads it."""
    tag, quotation = source.draw("SpeechTag"), _quotation(source)
    verb, is_chinese = root_of(tag), source.lang == "zh"
    said = attach(root_of(quotation), verb, "ccomp")
    if source.chance(0.7 if is_chinese else 0.3):
        pause = source.mark("：" if is_chinese else ",", said)
        tag[-1].after, pause.after = "", source.space
        if tag[0] is verb:  # "said Ann" only follows a quotation.
            tag = [*tag[1:], verb]
            tag[-2].after, verb.after = " ", ""
            verb.form = verb.form.lower()
        return [[*tag, pause, *quotation], source.statement()]
    if quotation[-2].form in (".", "。"):
        quotation[-2] = source.mark("，" if is_chinese else ",", said)
    if tag[0].upos != "PROPN" and tag[0].form != "I":
        tag[0].form = tag[0].form.lower()
    stop = source.mark("。" if is_chinese else ".", verb)
    tag[-1].after, stop.after = "", source.space
    tree = [*quotation, *tag, stop]
    return [tree, source.statement()] if source.chance(0.3) else [tree]


def quotation_alone(source: Source) -> Document:
    following = source.statement() if source.chance(0.7) else _quotation(source)
    return [_quotation(source), following]


def _quotation(source: Source) -> Tree:
    tree = source.draw("Spoken")
    marks = [source.mark(form, root_of(tree)) for form in "“”"]
    if source.lang == "en" and source.chance(0.7):
        for mark in marks:
            mark.form = mark.lemma = '"'
    tree[-1].after, marks[1].after = "", source.space
    return [marks[0], *tree, marks[1]]


def citation(source: Source) -> Document:
    """Return two statements, of which the first has a mark such as [3] after it."""
    tree = source.statement()
    root, label = root_of(tree), "appos" if source.lang == "zh" else "dep"
    tree[-1].after = ""
    for _ in range(source.rng.choice([1, 1, 1, 2])):
        number = str(source.rng.randint(1, source.rng.choice([9, 60])))
        top = source.word(number, "NUM", "CD", root, label)
        words = [top]
        if source.lang == "en" and source.chance(0.12):
            top = source.word("needed", "VERB", "VBN", root, "parataxis")
            words = [source.word("citation", "NOUN", "NN", top, "nsubj:pass"), top]
            words[0].after = " "
        tree += [source.mark("[", top), *words, source.mark("]", top)]
    tree[-1].after = source.space
    return [tree, source.statement()]


def missing_space(source: Source) -> Document:
    first = source.statement()
    first[-1].after = ""
    return [first, source.statement()]
