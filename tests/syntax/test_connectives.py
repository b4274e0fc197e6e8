import pytest

from spacy_depcomp.syntax.clause_roles import clause_roles


@pytest.mark.parametrize(
    ("tree", "senses"),
    [
        (
            "因为/P/case/1 累/A/xcomp/3 | 所以/D/mark/3 睡/V/ROOT/3",
            "因为:cause 所以:result",
        ),
        (
            "他/R/nsubj/4 雖然/P/case/2 累/A/ccomp/4 | 却/D/mark/4 来/V/ROOT/4",
            "雖然:concession 却:contrast",
        ),
        # A subordinator wins over a word that ties the whole to what came before.
        (
            "但是/D/mark/3 要是/P/case/2 冷/A/xcomp/3 | 回家/V/ROOT/3",
            "要是:condition -",
        ),
        ("跑/V/ROOT/0 | 因/P/case/2 此/R/obl/3 累/A/parataxis/0", "- 因此:result"),
        ("关/V/ROOT/0 | 以免/V/parataxis/0 着凉/V/xcomp/1", "- 以免:purpose"),
        ("下课/V/advcl/3 后/P/mark/0 ，/PUNCT/punct/0 | 回家/V/ROOT/3", "后:time -"),
        ("跑/V/ROOT/0 | 结果/N/nsubj/2 摔倒/V/parataxis/0", "- 结果:result"),
        ("只有/P/case/1 练/V/xcomp/3 | 才/D/mark/3 赢/V/ROOT/3", "只有:condition -"),
        # These only look like connectives.
        ("考/V/ROOT/0 | 结果/N/nsubj/2 公布/V/parataxis/0", "- -"),
        ("只有/V/ROOT/0 水/N/obj/0 | 渴/A/parataxis/0", "- -"),
        ("站/V/advcl/3 窗/N/obj/0 前/P/case/1 | 看/V/ROOT/3", "- -"),
        ("这/R/nsubj/2 可是/D/advmod/2 贵/A/ROOT/2 | 买/V/parataxis/2", "- -"),
        # This cause is inside its clause.
        (
            """他/R/nsubj/3 因为/P/case/2 雨/N/obl/3 迟到/V/ROOT/3 | 我/R/nsubj/5
            等/V/parataxis/3""",
            "- -",
        ),
    ],
)
def test_senses(written, tree, senses):
    doc = written(tree)
    found = [(roles.connective, roles.sense) for roles in clause_roles(doc)]
    assert [f"{word}:{sense}" if sense else "-" for word, sense in found] == [
        *senses.split()
    ]
    assert found == [(span._.connective, span._.sense) for span in doc.spans["clauses"]]


def test_a_sentence_of_one_clause_gives_the_connective_inside_it(written):
    tree = """下雨/V/acl:relcl/2 的/PART/mark:rel/0 时候/N/nmod:tmod/4 ，/PUNCT/punct/2
        睡觉/V/ROOT/4"""
    doc = written(tree)
    [roles] = clause_roles(doc, [doc[:]])
    assert (roles.connective.text, roles.sense) == ("的时候", "time")
    doc = written(f"{tree} | 好/A/parataxis/4")
    assert doc.spans["clauses"][0]._.sense is None
