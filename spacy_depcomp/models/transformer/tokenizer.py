"""Opens an encoder's tokenizer, without the transformers library where it can."""

import zlib
from typing import Any

from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

from .extras import require_extra
from .folder import EncoderFolder

SPECIAL_TOKENS = {"unk_token": "[UNK]", "cls_token": "[CLS]", "sep_token": "[SEP]"}
# Tokenizers that differ in case, accents or Chinese cut this differently.
PROBE = " Élan, don't PANIC: it's 3.14 in Zürich. 我们走吧。"
# Even an uncased vocabulary has a few capitals.
CASED_SHARE = 0.01


def open_tokenizer(folder: EncoderFolder) -> Tokenizer:
    """Return the tokenizer, set to read a text of any length as plain text."""
    tokenizer = _read_directly(folder) or _read_with_transformers(folder)
    tokenizer.no_truncation()
    tokenizer.no_padding()
    # A user's "[SEP]" or "</s>" is text like any other.
    tokenizer.encode_special_tokens = True
    if lacks_capitals(tokenizer):
        steps = [tokenizer.normalizer, normalizers.Lowercase()]
        tokenizer.normalizer = normalizers.Sequence(list(filter(None, steps)))
    return tokenizer


def lacks_capitals(tokenizer: Tokenizer) -> bool:
    """Say whether a tokenizer knows Latin letters only in lower case, yet keeps case.

    Chinese BERT's does, and would read every capitalised word as unknown.
    """
    upper, lower = (tokenizer.encode(x, add_special_tokens=False) for x in ("A", "a"))
    return upper.tokens == ["[UNK]"] != lower.tokens


def tokenizer_checksum(tokenizer: Tokenizer) -> int:
    """Return a checksum of a tokenizer's vocabulary, and of how it cuts a text."""
    size = tokenizer.get_vocab_size(with_added_tokens=False)
    vocabulary = "\n".join(tokenizer.id_to_token(i) or "" for i in range(size))
    return zlib.crc32(f"{vocabulary}{tokenizer.encode(PROBE).ids}".encode())


def _read_directly(folder: EncoderFolder) -> Tokenizer | None:
    """Return BERT's or RoBERTa's tokenizer as transformers builds it, or else None."""
    settings = folder.tokenizer_config
    kind = settings.get("tokenizer_class") or folder.config.get("tokenizer_class")
    kind = str(kind or folder.config.get("model_type")).lower()
    kind = kind.removesuffix("fast").removesuffix("tokenizer")
    try:
        if kind in ("bert", "roberta") and folder.has("tokenizer.json"):
            tokenizer = Tokenizer.from_file(str(folder.path / "tokenizer.json"))
        elif kind == "bert" and _has_plain_vocabulary(folder):
            tokenizer = _word_pieces(str(folder.path / "vocab.txt"))
        else:
            return None
    except Exception as error:  # The library raises nothing narrower.
        raise folder.fault(f"its tokenizer is damaged ({error})") from None
    if kind == "bert":
        tokenizer.normalizer = normalizers.BertNormalizer(
            handle_chinese_chars=settings.get("tokenize_chinese_chars", True),
            strip_accents=settings.get("strip_accents"),
            lowercase=_lower_cases(folder, tokenizer),
        )
    return tokenizer


def _has_plain_vocabulary(folder: EncoderFolder) -> bool:
    """Say whether vocab.txt is the whole of a BERT's vocabulary."""
    settings = folder.tokenizer_config
    added = settings.get("added_tokens_decoder", {}).values()
    return (
        folder.has("vocab.txt")
        and not folder.read_json("added_tokens.json")
        and all(token.get("special") for token in added)
        and all(settings.get(key, x) == x for key, x in SPECIAL_TOKENS.items())
    )


def _word_pieces(path: str) -> Tokenizer:
    tokenizer = Tokenizer(models.WordPiece.from_file(path, unk_token="[UNK]"))
    tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    ids: dict[str, Any] = {x: tokenizer.token_to_id(x) for x in SPECIAL_TOKENS.values()}
    if None in ids.values():
        raise ValueError(f"vocab.txt must have {', '.join(ids)}")
    tokenizer.post_processor = processors.BertProcessing(
        ("[SEP]", ids["[SEP]"]), ("[CLS]", ids["[CLS]"])
    )
    return tokenizer


def _read_with_transformers(folder: EncoderFolder) -> Tokenizer:
    require_extra("transformer", f"The tokenizer of {folder.name!r}")
    from .torch_checkpoint import open_backend_tokenizer

    tokenizer = open_backend_tokenizer(folder)
    if isinstance(tokenizer.normalizer, normalizers.BertNormalizer):
        tokenizer.normalizer.lowercase = _lower_cases(folder, tokenizer)
    return tokenizer


def _lower_cases(folder: EncoderFolder, tokenizer: Tokenizer) -> bool:
    """Say whether a BERT reads lower case, which transformers assumes if not told."""
    if "do_lower_case" in folder.tokenizer_config:
        return bool(folder.tokenizer_config["do_lower_case"])
    saved = folder.read_json("tokenizer.json").get("normalizer") or {}
    if "lowercase" in saved:
        return saved["lowercase"]
    words = [piece for piece in tokenizer.get_vocab() if piece.isalpha()]
    if sum(word != word.lower() for word in words) > CASED_SHARE * len(words):
        raise folder.fault(
            "its vocabulary has capitals, but no tokenizer_config.json says whether to "
            'keep them. Copy that file too, or write {"do_lower_case": false} in it'
        )
    return True
