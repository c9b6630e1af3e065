"""The leaderboard in a real browser. It is skipped unless Chromium or Chrome is on the PATH."""

import shutil
from pathlib import Path

import pytest

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
PAGE = (Path(__file__).parents[3] / "results/holdout/report.html").as_uri()


@pytest.mark.skipif(BROWSER is None, reason="no browser")
def test_the_leaderboard_fits_sorts_and_needs_no_script():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        for width, height, scripts in ((1280, 800, True), (390, 800, False)):
            page = browser.new_page(
                viewport={"width": width, "height": height}, java_script_enabled=scripts
            )
            requested = []
            page.on("request", lambda request, seen=requested: seen.append(request.url))
            page.goto(PAGE)
            figure, rows = (
                page.locator("figure img").first.bounding_box(),
                page.locator(".sortable tbody tr:visible"),
            )
            assert figure["y"] + figure["height"] < height
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert rows.count() == 12
            page.get_by_text("Show all").click()
            assert rows.count() > 40
            assert requested == [PAGE]
            if scripts:
                page.get_by_role("button", name="false alarms").click()
                alarms = [
                    float(text)
                    for text in rows.locator("td:nth-child(6)").all_inner_texts()
                    if text != "n/a"
                ]
                assert alarms == sorted(alarms, reverse=True)
        browser.close()
