"""Picking a design from the front."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.reading import (
    brush_best_half,
    drag,
    expect_compared,
    field,
    ids,
    short_list,
    table_ids,
)
from tests.dashboard.studies import bracket_row


def by(objective, trials, *, reverse=False):
    return sorted(trials, key=lambda trial: trial.objectives[objective], reverse=reverse)


def test_the_table_sorts_best_first_and_pages(show, finished):
    page, front = show(finished), finished.front().trials
    expect(table_ids(page)).to_have_text(ids(by("mass", front)[:10]))
    page.locator("#designs").get_by_role("button", name="stiffness").click()
    expect(table_ids(page)).to_have_text(ids(by("stiffness", front, reverse=True)[:10]))
    page.get_by_role("button", name="Next").click()
    expect(table_ids(page)).to_have_text(ids(by("stiffness", front, reverse=True)[10:20]))
    page.locator("#designs").get_by_role("button", name="stiffness").click()
    expect(table_ids(page)).to_have_text(ids(by("stiffness", front)[:10]))


def test_a_brush_is_a_limit_for_the_scatter_the_table_and_the_short_list(show, finished):
    page, front = show(finished), finished.front().trials
    brush_best_half(page, 1)
    expect(field(page, "Highest stiffness")).to_have_value("")  # better is up, so that end is open
    lowest = float(field(page, "Lowest stiffness").input_value())
    values = [trial.objectives["stiffness"] for trial in front]
    assert lowest == pytest.approx((min(values) + max(values)) / 2, rel=0.02)

    kept = [trial for trial in front if trial.objectives["stiffness"] >= lowest]
    expect(table_ids(page)).to_have_text(ids(by("mass", kept)[:10]))
    assert page.locator("#scatter .dots.within").get_attribute("d").count("M") == len(kept) < len(front)
    expect(short_list(page)).to_have_text(ids(finished.recommend(limits={"stiffness": lowest}).designs))

    page.get_by_role("button", name="Reset").click()
    expect(page.locator("#front .selection").nth(1)).to_be_hidden()
    drag(page, page.locator("#scatter .overlay"), (0.2, 0.2), (0.8, 0.9))
    expect(page.locator("#front .selection:visible")).to_have_count(2)


def test_pointing_shows_a_design_and_a_click_compares_it(show, finished):
    page = show(finished)
    first, *others = ids(finished.recommend().designs[:3])
    expect_compared(page, [first, *others])
    page.locator("#scatter .mark.slot-0").hover(force=True)
    expect(page.get_by_role("tooltip")).to_contain_text(f"Trial {first}")
    expect(page.locator("#front .hovered")).to_have_count(1)
    page.locator("#scatter .mark.slot-0").click(force=True)
    expect_compared(page, others)

    lightest, stiffest = (
        next(trial for trial in finished.front().trials if str(trial.id) == each) for each in others
    )
    extra = stiffest.objectives["mass"] - lightest.objectives["mass"]
    expect(page.locator("#comparison tr", has_text="mass")).to_contain_text(f"{extra:.3g} worse")
    expect(page.locator("#comparison tr", has_text="stiffness")).to_contain_text("better")


def test_the_keyboard_alone_weighs_limits_and_compares(show, finished):
    page = show(finished)

    def tab_to(element, key="Tab"):
        for _ in range(25):
            page.keyboard.press(key)
            if element.evaluate("(element) => element === document.activeElement"):
                return
        pytest.fail(f"{key} does not reach {element}")

    tab_to(field(page, "Weight of mass"))
    page.keyboard.press("End")
    weighted = ids(finished.recommend(weights={"mass": 20}).designs)
    assert weighted != ids(finished.recommend().designs)
    expect(short_list(page)).to_have_text(weighted)

    tab_to(field(page, "Aspiration for cost"))
    page.keyboard.type("40\n")
    tab_to(page.get_by_text("Add a limit"), "Shift+Tab")
    page.keyboard.press("Enter")
    tab_to(page.locator("#preferences .menu").get_by_role("button", name="ribs"))
    page.keyboard.press("Enter")
    expect(field(page, "Lowest ribs")).to_be_focused()
    page.keyboard.type("4\n")
    wanted = ids(finished.recommend(None, {"mass": 20}, {"cost": 40}, {"ribs": {"lower": 4}}).designs)
    expect(short_list(page)).to_have_text(wanted)

    tab_to(page.locator("#short-list input").nth(3))
    page.keyboard.press("Space")
    expect_compared(page, wanted[:4])


def test_limits_that_make_no_sense_or_that_nothing_meets_are_explained(show, finished):
    page = show(finished)
    brush_best_half(page, 0)
    for typed, why in (("1,5", "Type a number"), ("1e6", "must not be above")):
        field(page, "Lowest mass").fill(typed)
        field(page, "Lowest mass").press("Enter")
        assert why in field(page, "Lowest mass").evaluate("(input) => input.validationMessage")
    field(page, "Lowest mass").fill("60.125")
    field(page, "Lowest mass").press("Enter")
    drag(page, page.locator("#front .handle--s").first, (0.5, 0.5), (0.5, 8))
    expect(field(page, "Lowest mass")).to_have_value("60.125")  # dragging one end leaves the other exact
    for label, typed in (("Lowest mass", "0"), ("Highest mass", "1")):
        field(page, label).fill(typed)
        field(page, label).press("Enter")
    expect(page.locator("#designs")).to_contain_text("No design is within your limits")
    expect(page.locator("#short-list")).to_contain_text("These come nearest")


def test_what_if_and_the_models_load_once_they_are_in_view(show, finished):
    page = show(finished)
    assert not [url for url in page.requested if url.endswith(("/model", "/predict"))]
    page.get_by_role("navigation").get_by_role("button", name="What if").click()
    field(page, "Value of height").fill("50")
    field(page, "Value of height").press("Enter")
    for key in ("Home", "ArrowRight", "ArrowRight", "ArrowRight"):
        field(page, "ribs").press(key)
    expect(field(page, "Value of ribs")).to_have_value("5")
    mean = finished.predict([[50, 5, field(page, "paint").locator(":checked").inner_text()]]).predictions[0]
    assert mean["objectives"]["mass"]["mean"] == pytest.approx(bracket_row(50, 5, "")[1][0], rel=0.02)
    expected = page.locator("#what-if tbody tr", has_text="mass").locator("td").first
    expect(expected).to_have_text(f"{mean['objectives']['mass']['mean']:.1f}")
    field(page, "Value of height").fill("500")
    field(page, "Value of height").press("Enter")
    expect(page.locator("#what-if")).to_contain_text("Outside the bounds of height")

    page.get_by_role("navigation").get_by_role("button", name="Models").click()
    expect(page.locator("#model .notice")).to_have_text(finished.model().detail)
    expect(page.locator("#importance th[scope=row]")).to_have_text(["height", "ribs", "paint"])
