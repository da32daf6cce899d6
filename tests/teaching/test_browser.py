"""The real thing: lessons in JupyterLab, in Chromium."""

import shutil

import jupytext
import pytest
from browser import BROWSER, jupyterlab, open_page, run_all_cells, wait_until_idle
from lessons import LESSONS

pytestmark = pytest.mark.skipif(not BROWSER, reason="needs Chromium or Chrome on the PATH")
playwright = pytest.importorskip("playwright.sync_api")

SMALL = """# %%
from hawkeslab.widgets import Live, new_draw, player

def draw(figure, step, seed):
    figure.subplots().plot([0, step])
    return f"step {step}, seed {seed}"

Live(draw, step=player("step", 0, 3, 0, seconds=0.2), seed=new_draw())
"""
BUSY = """# %%
from hawkeslab.widgets import Live, slider

def draw(figure, V):
    "An empty picture."
    return f"V is {V:.0f}."

Live(draw, V=slider("smoothness V", 1, 1e6, 10, log=True))

# %%
import os, time

print("I am", "busy")
while not os.path.exists("go_on"):
    time.sleep(0.05)
"""


def choose(page, menu, item):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(f"#jp-mainmenu-{menu.lower()}").get_by_text(item, exact=True).click()


def test_the_sliders_change_the_picture(tmp_path):
    shutil.copy(LESSONS[0].with_suffix(".ipynb"), tmp_path)
    with jupyterlab(tmp_path) as address, playwright.sync_playwright() as driver:
        page = open_page(driver, width=1280, height=720)
        run_all_cells(page, address("00_quick_tour.ipynb"))
        live = page.locator(".hawkeslab-live", has_text="Let the evidence choose V")
        picture, status = live.locator("img.widget-image"), live.locator("> .widget-html")
        playwright.expect(status).to_contain_text("branching ratio 0.", timeout=180_000)
        room = page.locator(".jp-WindowedPanel-outer").first.bounding_box()
        assert live.bounding_box()["height"] < room["height"]
        for name, share in [
            ("smoothness V", 0.1),
            ("basis functions m", 0.05),
            ("exponentials M", 0.95),
        ]:
            before, source = picture.screenshot(), picture.get_attribute("src")
            label = page.get_by_text(name, exact=True)
            rail = live.locator(".widget-slider", has=label).locator(".slider")
            rail.scroll_into_view_if_needed()
            box = rail.bounding_box()
            page.mouse.click(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
            playwright.expect(picture).not_to_have_attribute("src", source, timeout=60_000)
            assert "Error" not in status.inner_text()
            assert picture.screenshot() != before, name


def test_buttons_work_and_a_restart_or_a_reopening_keeps_the_picture(tmp_path):
    notebook, expect = jupytext.reads(SMALL, fmt="py:percent"), playwright.expect
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    jupytext.write(notebook, tmp_path / "small.ipynb")
    with jupyterlab(tmp_path) as address, playwright.sync_playwright() as driver:
        page = open_page(driver)
        run_all_cells(page, address("small.ipynb"))
        live, pictures = page.locator(".hawkeslab-live"), page.locator(".jp-OutputArea img:visible")
        expect(live).to_contain_text("step 0, seed 0", timeout=120_000)
        live.get_by_text("New draw").click()
        live.locator(".widget-play button").first.click()
        expect(live).to_contain_text("step 3, seed 1", timeout=60_000)
        expect(pictures).to_have_count(1)

        choose(page, "File", "Save Notebook")
        choose(page, "Kernel", "Restart Kernel…")
        page.locator(".jp-Dialog .jp-mod-accept").click()  # its name differs between versions
        expect(live.locator("> *").first).to_have_css("pointer-events", "none", timeout=60_000)
        assert "restarted" in live.evaluate("e => getComputedStyle(e, '::after').content")
        expect(pictures).to_have_count(1)

        page.on("dialog", lambda dialog: dialog.accept())
        page.reload()
        wait_until_idle(page)
        expect(page.get_by_text("This is a saved picture")).to_be_visible(timeout=60_000)
        expect(pictures).to_have_count(1)
        assert "Error displaying widget" not in page.locator("body").inner_text()


def test_a_typed_value_is_used_and_a_picture_that_is_out_of_date_is_grey(tmp_path):
    notebook, expect = jupytext.reads(BUSY, fmt="py:percent"), playwright.expect
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    jupytext.write(notebook, tmp_path / "busy.ipynb")
    with jupyterlab(tmp_path) as address, playwright.sync_playwright() as driver:
        page = open_page(driver)
        run_all_cells(page, address("busy.ipynb"))
        live = page.locator(".hawkeslab-live")
        picture = live.locator("img")
        expect(page.get_by_text("I am busy", exact=True)).to_be_visible(timeout=120_000)
        assert "An empty picture." in live.aria_snapshot()
        live.locator(".slider").click()
        expect(picture).to_have_css("opacity", "0.3")

        (tmp_path / "go_on").touch()
        # The kernel's answer to the click rewrites the box, so it must arrive before we type.
        expect(live).not_to_contain_text("V is 10.", timeout=60_000)
        expect(picture).to_have_css("opacity", "1", timeout=60_000)
        live.get_by_role("textbox").fill("10k")
        live.get_by_role("textbox").press("Enter")
        expect(live).to_contain_text("V is 10000.", timeout=60_000)
        expect(live.get_by_role("textbox")).to_have_value("10,000")
        expect(picture).to_have_css("opacity", "1")
