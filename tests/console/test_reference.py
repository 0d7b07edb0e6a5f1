"""The page /reference."""
from browser import until
from selenium.webdriver import Keys


def test_it_holds_the_whole_description_and_needs_no_key(tab, start, locked, key):
    daemon = start(*locked, key=key)
    spec = daemon.get("/openapi.json").json()
    page = tab.open(daemon.url + "/reference#Result")
    until(lambda: page.is_on_screen("#Result h3"))
    assert sorted(page.texts(".route")) == sorted(
        f"{method.upper()} {path}"
        for path, methods in spec["paths"].items()
        for method in methods.keys() - {"parameters"}
    )
    cards = dict(
        page.script(
            "return [...document.querySelectorAll('article')].map(e => [e.id, e.textContent])"
        )
    )
    for name, schema in spec["components"]["schemas"].items():
        for field, about in schema.get("properties", {}).items():
            assert field in cards[name] and about.get("description", "") in cards[name]
    assert "not_symmetric" in cards["ProblemCode"] and "by default 100" in cards["JobOptions"]
    assert not any(word in text for text in cards.values() for word in ("undefined", "[object"))
    targets = page.script("return [...document.links].map(a => a.hash.slice(1)).filter(Boolean)")
    assert set(targets) == set(cards)
    assert all(url.startswith((daemon.url + "/", "data:")) for url in page.fetched(""))

    page.emulate(width=320)
    page.open(daemon.url + "/reference").wait_for("#contents", "Submit a job")
    assert page.width <= 320
    page.tab_to("search")
    page.press("idempotency_key_reused")
    assert page.texts("#contents a") == ["ProblemCode"]
    page.press(Keys.TAB * 3, Keys.ENTER)  # Past the match and the command, to the first link.
    until(lambda: page.is_on_screen("#JobOptions h3"))
