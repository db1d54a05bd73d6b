"""What a user sees of a page, and does to it with real keys and clicks.

`fill`, `focus` and `select_option` would skip the page's key handlers.
"""

from xml.etree import ElementTree


def listed(page):
    return page.locator("#nodes tbody tr:visible td:first-child").all_text_contents()


def bright(page):
    """The genes of the figure that are not faded."""
    return page.eval_on_selector_all(
        "#figure .node:not(.gone):not([opacity])", "all => all.map(each => each.ariaLabel)"
    )


def drawn(page, state=""):
    return page.locator(f"#figure .node:visible{state} text").all_text_contents()


def node(page, name):
    return page.locator("#figure").get_by_role("button", name=name, exact=True)


def search(page, text, box="#search"):
    page.click(box)
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(text)
    assert page.input_value(box) == text


def tab_to(page, selector):
    for _ in range(200):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    raise AssertionError(f"the Tab key does not reach {selector}")


def choose(page, selector, title):
    """Picks the first option of a menu that begins with the `title`."""
    options = page.locator(f"{selector} option").all_text_contents()
    at = next(at for at, text in enumerate(options) if text.startswith(title))
    page.click(selector)
    for key in ("Home", *["ArrowDown"] * at, "Enter"):
        page.keyboard.press(key)
    assert page.locator(f"{selector} option:checked").text_content() == options[at]


def slide_to(page, percent):
    page.click("#stability")
    for key in ("End", *["ArrowLeft"] * ((100 - percent) // 5)):
        page.keyboard.press(key)


def saved(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value.path().read_bytes()


def saved_svg(page):
    return ElementTree.fromstring(saved(page, "#svg"))
