"""A page that follows its study, and what it shows when it cannot."""

from playwright.sync_api import expect

from tests.dashboard.browser import DRAWN, until
from tests.dashboard.reading import brush_best_half, compared, field, poll, table_ids
from tests.dashboard.studies import bracket, unit_variables


def test_a_new_result_disturbs_nothing_that_the_user_is_doing(show, client):
    study = bracket(client)
    page = show(study, height=600)
    brush_best_half(page, 0)
    page.locator("#short-list input").first.uncheck()
    field(page, "Aspiration for cost").fill("4")  # half typed
    page.evaluate("scrollTo(0, 60)")
    limit, chosen = field(page, "Highest mass").input_value(), compared(page).all_text_contents()

    study.add_trials([{"variables": [40, 4, "red"], "objectives": [1, 1e4, 1], "constraints": [1]}])
    poll(page)
    expect(table_ids(page)).to_have_text(["31"])  # it dominates all the others
    until(page, DRAWN)
    expect(field(page, "Aspiration for cost")).to_be_focused()
    expect(field(page, "Aspiration for cost")).to_have_value("4")
    expect(field(page, "Highest mass")).to_have_value(limit)
    expect(page.locator("#front .selection").first).to_be_visible()
    expect(compared(page)).to_have_text(chosen)
    expect(page.get_by_text("No longer on the front")).to_have_count(len(chosen))
    assert page.evaluate("scrollY") == 60

    page.reload()
    expect(field(page, "Highest mass")).to_have_value(limit)
    expect(compared(page)).to_have_text(chosen)


def test_an_unchanged_study_costs_one_request_a_poll_and_an_outage_keeps_the_page(show, finished, service):
    page, path = show(finished), f"{service.url}/studies/{finished.id}"
    page.route(path, lambda route: route.abort())
    poll(page)
    expect(page.locator(".connection")).to_contain_text("The service does not answer")
    expect(table_ids(page)).to_have_count(10)
    page.unroute(path)
    poll(page)
    expect(page.locator(".connection")).to_have_text("Live")
    others = [url for url in page.requested if url.startswith(f"{path}/")]
    assert f"{path}/front" in others
    assert len(others) == len(set(others))


def test_a_panel_says_that_it_loads_then_why_it_failed_and_tries_again(visit, finished, service):
    page, held = visit(f"{service.url}/#/", drawn=False), []
    page.route("**/history", lambda route: held.append(route), times=1)
    page.get_by_role("link", name=f"Study {finished.id}", exact=True).click()
    expect(page.locator("#history")).to_contain_text("Loading")
    expect(table_ids(page)).to_have_count(10)
    held[0].fulfill(status=503, json={"detail": "The database is away."})
    expect(page.locator("#history")).to_contain_text("The database is away. Trying again")
    poll(page)
    expect(page.locator("#history").get_by_role("img")).to_have_accessible_name(
        f"The hypervolume is {finished.front().hypervolume:.0f} after 30 evaluations"
    )


def test_a_study_from_the_list_through_its_first_results_to_its_deletion(visit, client, service):
    study = client.create_study(
        "dashboard-life",
        variables=unit_variables(2),
        objectives=[{"name": "a"}, {"name": "b"}],
        constraints=[{"name": "g", "upper": 0}],
        mode="cheap",
        budget=400,
    )
    failing, infeasible, feasible = study.ask(3, worker="node-7")
    page = visit(f"{service.url}/#/", drawn=False)
    page.get_by_label("Find a study").fill("Dashboard-Life")
    expect(page.locator("#studies tbody tr")).to_contain_text(["3 of 400"])
    page.get_by_role("link", name="dashboard-life").click()
    expect(page.locator("main")).to_contain_text("The first trials are running")
    expect(page.locator("#running tbody tr")).to_contain_text(["node-7"] * 3)

    study.fail(failing, "The mesh folded\nat node 12")
    poll(page)
    expect(page.locator("main")).to_contain_text("Every trial that has finished has failed")
    page.locator("#failed summary", has_text="The mesh folded").click()
    expect(page.get_by_text("at node 12")).to_be_visible()
    expect(page.locator("#running tbody tr")).to_have_count(2)

    study.tell(infeasible, [1, 1, 2.5])
    poll(page)
    expect(page.locator("main")).to_contain_text("No trial keeps all the constraints yet")
    expect(page.locator("#comparison")).to_contain_text("2.5 beyond")

    study.tell(feasible, [2, 2, -1])
    poll(page)
    expect(table_ids(page)).to_have_text([str(feasible.id)])
    expect(page.locator("#front-title")).to_have_text("Front")

    study.delete()
    poll(page)
    expect(page.get_by_role("alert")).to_contain_text("dashboard-life")
    expect(page.get_by_role("link", name="All studies")).to_be_visible()
