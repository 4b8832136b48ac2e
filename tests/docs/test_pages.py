"""The manual says the same in both languages, its links lead somewhere, and its labels are the product's."""

import re
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest

from bot.i18n.catalogue import CHINESE, catalogues, messages
from tests.docs.pages import CHECKOUT, CHINESE_PAGES, ENGLISH_PAGES, EVERY_PAGE, page_at

# A figure or a name that a message is filled with.
_FILLED = r"\{[^}]*\}"


def in_english(page):
    return page_at(CHECKOUT / "docs/en" / page.path.name)


def shape(words):
    """A command without what may be translated: its language, and its values."""
    names = [word.partition("=")[0] for word in words if word.startswith("--")]
    return words[0], [name for name in names if name != "--lang"]


def test_the_languages_have_the_same_pages():
    assert [page.path.name for page in CHINESE_PAGES] == [page.path.name for page in ENGLISH_PAGES]


@pytest.mark.parametrize("chinese", CHINESE_PAGES, ids=str)
def test_the_languages_have_the_same_headings_tables_commands_and_pictures(chinese):
    english = in_english(chinese)
    assert [tag for tag, _ in chinese.headings()] == [tag for tag, _ in english.headings()]
    assert chinese.table_sizes() == english.table_sizes()
    for kind in ("sh", "console"):
        assert list(map(shape, chinese.commands(kind))) == list(map(shape, english.commands(kind)))
    assert chinese.pictures() == [each.replace(".png", ".zh.png") for each in english.pictures()]


@pytest.mark.parametrize("chinese", CHINESE_PAGES, ids=str)
def test_a_page_opens_with_a_link_to_the_other_language(chinese):
    assert chinese.links()[0] == f"../en/{chinese.path.name}"
    assert in_english(chinese).links()[0] == f"../zh/{chinese.path.name}"


@pytest.mark.parametrize("page", EVERY_PAGE, ids=str)
def test_links_and_pictures_resolve(page):
    def resolves(link):
        target = (page.path.parent / unquote(link.path)).resolve() if link.path else page.path
        if not target.exists():
            return False
        return not link.fragment or unquote(link.fragment) in page_at(target).anchors()

    links = [urlsplit(each) for each in page.links() + page.pictures()]
    assert [unquote(link.geturl()) for link in links if not link.scheme and not resolves(link)] == []


def test_every_picture_is_used():
    used = {each.rpartition("/")[2] for page in EVERY_PAGE for each in page.pictures()}
    assert {path.name for path in (CHECKOUT / "docs/images").iterdir()} == used


@cache
def chinese_messages():
    return [
        form for name in catalogues(CHINESE) for forms in messages(CHINESE, name).values() for form in forms
    ]


@cache
def known_chinese():
    """What the product says, with a bond's words filled in, and what its readers and rulebooks know."""
    words = messages(CHINESE, "vocabulary")
    said = "\n".join(chinese_messages())
    said = re.sub(r"\{#([\w-]+)\}", lambda found: words.get((None, f"term.{found[1]}"), [found[0]])[0], said)
    sources = [
        *(path for folder in ("bot", "rules") for path in (CHECKOUT / folder).rglob("*.py")),
        *(path for folder in ("rules", "examples") for path in (CHECKOUT / folder).rglob("*.toml")),
    ]
    return said, "\n".join(path.read_text("utf-8") for path in sources)


def is_known(quoted):
    said, read = known_chinese()
    if all(part.strip() in said or part.strip() in read for part in re.split(r"[…>]+|\d[\d,.]*", quoted)):
        return True
    # A whole message with its figures and names filled in. Two characters alone would match too much.
    templates = (re.split(_FILLED, each) for each in said.splitlines() if "{" in each)
    return any(
        re.fullmatch(".*".join(map(re.escape, parts)), quoted)
        for parts in templates
        if len(re.findall(r"\w", "".join(parts))) > 2 and all(part in quoted for part in parts)
    )


@pytest.mark.parametrize("page", CHINESE_PAGES, ids=str)
def test_what_is_quoted_in_chinese_is_the_products_own_wording(page):
    """“” are for the product's words. Anything else goes in 「」, or in backticks if it is typed."""
    quoted = dict.fromkeys(re.findall("“([^“”]+)”", page.prose()))
    assert [each for each in quoted if not is_known(each)] == []


def test_a_label_that_the_product_lacks_is_noticed():
    assert is_known("绑定持有人身份")
    assert not is_known("绑定债主身份")


@pytest.mark.parametrize("page", EVERY_PAGE, ids=str)
def test_bold_text_is_closed(page):
    """Markdown does not end bold between Chinese punctuation and a word, and then shows the stars."""
    assert [each.content for each in page.inline("text") if "**" in each.content] == []
