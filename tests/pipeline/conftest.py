import pytest

DECODERS = ["eisner", "mst", "arc_eager", "arc_standard"]


@pytest.fixture(
    scope="session",
    params=[
        (decoder, mode) for decoder in DECODERS for mode in ("flat", "hierarchical")
    ],
    ids="-".join,
)
def mode(request):
    """Settings for every decoder of the bundled pipelines, flat and by clauses."""
    decoder, levels = request.param
    return {"decoder": decoder, "hierarchical": levels == "hierarchical"}


@pytest.fixture(scope="session")
def zh_parser(zh, parser_of, mode):
    return parser_of(zh, **mode)


@pytest.fixture(scope="session")
def en_parser(en, parser_of, mode):
    return parser_of(en, **mode)
