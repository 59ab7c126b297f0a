from lsprotocol import types

BASE = "M, N : term\nx : name\n[beta] (λx. M) N → twice(M[N/x])\ntwice(x) = x\ntwice(M) = M\n"


async def test_a_mistake_has_its_quick_fix(editor):
    rules = editor.open("a.rules", BASE.replace("term", "trem"))
    assert await rules.marks() == [("syntax", "trem")]
    await rules.apply("|trem", "quickfix")
    assert (rules.text, await rules.marks()) == (BASE, [])


async def test_names_lead_into_the_extended_file_while_this_one_is_broken(editor):
    base = editor.save("base.rules", BASE)
    rules = editor.open("a.rules", "extends base.rules\nwithout beta\n[app] M₁ N → twice(N) (\n")
    assert await rules.diagnostics()
    for place, line, column in [("|N →", 0, 3), ("|M₁", 0, 0), ("|twice", 3, 0), ("|beta", 2, 0)]:
        found = await rules.definition(place)
        assert (found.uri, found.range.start) == (base, types.Position(line, column))
    assert await rules.hover("|twice") == "```betamill\ntwice(x) = x\ntwice(M) = M\n```"
    assert {"twice", "M", "where", "operator"} <= (await rules.completions("tw|ice")).keys()


async def test_a_built_in_engine_has_hovers_but_no_file(editor):
    rules = editor.open("a.rules", "extends cek\n[skip] ⟨V, ρ, skip:k⟩ → ⟨V, ρ, k⟩\n")
    assert "V ::= λx. M" in await rules.hover("|V,")
    assert await rules.definition("|V,") is None
    assert "krivine" in await rules.completions("extends |")
