"""What is said of open seats, incumbents and recruits, on firms that are worked out on paper."""

from dataclasses import replace

import pytest
from small_firms import away, covered_holiday, firm, person, project, role, weeks

from clusterhire import availability, explain, solve

AUDIT = [project("Audit", 9000, 0, 3)]  # 20 working days
DEAR_PEER = person("Zed", "Art", "contractor", 5000)  # so that buying in costs 100,000


def only_seat(problem, **options):
    answer = explain(problem, solve(problem, net=True, **options))
    [seat] = answer.facts["open_seats"]
    assert "open seat" in answer.sentences[0]
    return seat


def ways(seat):
    return [(way["kind"], way["cost"], [one["name"] for one in way["people"]]) for way in seat["ways"]]


def test_a_seat_has_its_days_and_the_nearest_come_first():
    experts = [person("Ada"), person("Bo"), person("Cy", availability=0.5), DEAR_PEER]
    seat = only_seat(firm(experts, AUDIT, [role("Audit")], leave=[away("Ada", 0, 2), away("Bo", 1, 1)]))
    assert (seat["role"], seat["start"], seat["end"], seat["days"]) == ("Lead", "2027-03-01", "2027-03-26", 20)
    assert [(one["name"], one["state"]) for one in seat["nearest"]] == [
        ("Bo", "on leave"),
        ("Cy", "unavailable"),
        ("Ada", "on leave"),
    ]
    assert ways(seat)[0] == ("leave", 0, ["Bo"])
    assert seat["ways"][0]["details"] == {
        "person": "Bo",
        **weeks(1, 1),
        "row_start": "2027-03-08",
        "row_end": "2027-03-12",
    }


def test_a_contractor_beyond_the_budget_is_offered_with_the_budget_that_is_lacking():
    seat = only_seat(firm([person("Cy", kind="contractor", rate=300)], AUDIT, [role("Audit")], budget=1000))
    assert (ways(seat)[0], seat["ways"][0]["extra_budget"]) == (("free", 6000, ["Cy"]), 5000)


def test_a_split_is_offered_at_its_usual_charge():
    experts = [person("Ada", until="2027-03-12"), person("Bo", **{"from": "2027-03-15"}), DEAR_PEER]
    assert ways(only_seat(firm(experts, AUDIT, [role("Audit")]), start={"Audit": "2027-03-01"})) == [
        ("split", 200, ["Ada", "Bo"]),
        ("buy in", 100_000, []),
    ]


def test_a_slip_past_the_latest_start_is_offered_with_its_delay_cost():
    late = [project("Audit", 9000, 0, 3, delay_cost=70)]
    seat = only_seat(firm([person("Ada", **{"from": "2027-03-15"}), DEAR_PEER], late, [role("Audit")]))
    assert ways(seat)[0] == ("slip", 140, ["Ada"])
    assert seat["ways"][0]["details"] == {"project": "Audit", "start": "2027-03-15", "weeks_past_latest": 2}


def test_a_booking_and_a_level_are_offered():
    experts = [person("Ada", "SQL=2"), person("Bo", "SQL=1", "contractor", 10), DEAR_PEER]
    problem = firm(experts, AUDIT, [role("Audit", skills="SQL>=2")], bookings=[away("Ada", 0, 9, load=0.2)])
    assert ways(only_seat(problem)) == [("bookings", 0, ["Ada"]), ("level", 200, ["Bo"])]


@pytest.mark.parametrize(
    ("more", "others", "expected"),
    [
        ({}, [], ("drop bid", 4800, ["Ada"])),
        ({"latest_start": "2027-03-29", "delay_cost": 100}, [], ("move bid", 200, ["Ada"])),
        ({}, [person("Bo", "Art", "contractor", 20)], ("swap", 200, ["Ada"])),
    ],
)
def test_a_bid_in_the_way_is_handed_on_moved_or_dropped(more, others, expected):
    """The seat is bought in for 200, which each of these saves. Ada's bid earns 5,000."""
    projects = [project("Audit", 9000, 0, 3), project("Brand", 5000, 0, 3, "bid", **more)]
    roles = [role("Audit"), role("Brand", "Artist", "Art")]
    problem = firm([person("Ada", "SQL;Art"), *others], projects, roles)
    plan = solve(problem, net=True, open_rate=10, assign=[("Brand", "Artist", "Ada")], start={"Brand": "2027-03-01"})
    unpinned = replace(plan, constraints=replace(plan.constraints, tasks=(), starts=()))
    assert expected in ways(explain(problem, unpinned).facts["open_seats"][0])
    assert expected not in ways(explain(problem, plan).facts["open_seats"][0])


def test_a_vacancy_that_only_closes_a_small_hole_is_priced_by_the_day():
    """Di is paid 100 for each of 60 days, to do 5."""
    experts, roles = [person("Ada"), person("Di", "Law", "candidate")], [role("Audit")]
    problem = firm(experts, [project("Audit", 9000, 0, 11)], [*roles, role("Audit", "Counsel", "Law", **weeks(0, 0))])
    answer = explain(problem, solve(problem, net=True))
    assert answer.facts["dear_vacancies"] == [{"name": "Di", "days": 5, "cost": 6000, "cost_a_day": 1200}]
    assert "1,200 a day" in answer.sentences[0] and "--open-rate" in answer.sentences[0]
    assert solve(problem, net=True, open_rate=1100).hired == ("Ada",)


def test_an_incumbents_loss_has_its_days_its_reason_and_its_cover():
    problem = covered_holiday()
    plan = solve(problem, net=True)
    [loss] = explain(problem, plan).facts["incumbents_lose"]
    assert (loss["start"], loss["end"], loss["days"], loss["covered_by"]) == ("2027-03-15", "2027-03-26", 10, ["Cy"])
    assert loss["incumbent"]["state"] == "on leave"
    assert explain(problem, plan, project="Audit").facts["charges"] == 400
    assert "takes up to 10 days from its incumbent" in str(explain(problem, plan, expert="Ada"))


def test_staff_are_never_said_to_be_hired():
    problem = covered_holiday()
    plan = solve(problem, net=True)
    answers = {name: explain(problem, plan, expert=name) for name in problem.experts}
    assert [answer.facts["cost"] for answer in answers.values()] == [0, 0, 3000, 3000]
    assert not any("hire" in str(answers[name]) for name in ("Ada", "Bo"))


def test_a_bid_that_would_take_an_incumbent_says_so():
    projects = [*AUDIT, project("Brand", 50_000, 0, 3, "bid")]
    problem = firm([person("Ada", "SQL;Art")], projects, [role("Audit", person="Ada"), role("Brand", skills="Art")])
    answer = explain(problem, solve(problem, net=True), project="Brand")
    forcing = answer.facts["forcing"]
    assert (forcing["open_days_change"], forcing["incumbents_lose"][0]["days"]) == (20, 20)
    assert "An incumbent loses work: Ada (20 days of Lead on Audit)" in answer.sentences[-1]


@pytest.mark.parametrize(
    ("cells", "options"),
    [({"split": "yes"}, {}), ({"days": 10, "load": 1}, {}), ({}, {"open_rate": 100})],
)
def test_nothing_is_called_impossible_that_parts_an_offset_or_an_open_seat_allow(cells, options):
    """Neither is there for all four weeks, and only Bo for two in a row."""
    experts = [person("Ada", kind=None, until="2027-03-05"), person("Bo", kind=None, **{"from": "2027-03-08"})]
    problem = firm(experts, [project("Brand", 900, 0, 3, "bid")], [role("Brand", **cells)])
    addition = explain(problem, solve(problem, net=True, **options), project="Brand").facts["addition"]
    assert (addition["possible"], addition["cost_change"]) == (True, 1000 if "days" in cells else 2000)


def test_a_task_can_be_shared_out_among_stand_ins():
    experts = [person("Ada"), person("Bo", availability=0.5), person("Cy", availability=0.5)]
    problem = firm(experts, AUDIT, [role("Audit", split="yes")])
    [cover] = explain(problem, solve(problem, net=True), expert="Ada").facts["cover"]
    assert [(part["name"], part["load"]) for part in cover["stand_ins"][0]["parts"]] == [("Bo", 0.5), ("Cy", 0.5)]


def test_use_of_time_is_by_person_grade_and_month():
    """Ada works 20 of her 20 days, 13 of them in March, and Bo none of his 30."""
    problem = covered_holiday()
    answer = availability(problem, solve(problem, net=True))
    use = answer.use
    assert (use.grades_from, use.months, use.without_work) == ("skill", ["2027-03", "2027-04"], ["Bo"])
    assert [(one.name, one.use, one.target, one.bench_days_by_month) for one in use.grades] == [
        ("1", 0, 0.5, [23, 7]),
        ("2", 1, 0.8, [0, 0]),
    ]
    assert (use.firm.use, use.firm.target, use.firm.use_by_month[0]) == (0.4, 0.62, round(13 / 36, 4))
    assert (answer.contractors, answer.candidates) == (["Cy"], ["Di"])
    assert (answer.skills["Art"][0], answer.own_skills["Art"][0]) == (10, 5)


def test_a_column_gives_the_grades_where_no_skill_does():
    problem = firm([person("Ada", Grade="Senior"), person("Bo", Grade="senior"), person("Cy")], AUDIT, [role("Audit")])
    use = availability(problem).use
    assert (use.grades_from, [(one.name, one.people) for one in use.grades]) == (
        "column",
        [("Senior", 2), ("No grade", 1)],
    )


def test_a_grade_is_called_by_the_firms_own_word():
    experts = [person("Ada", "SQL;Grade=1", Band="Analyst"), person("Bo", "Art;Grade=2", Band="Manager")]
    problem = firm(experts, AUDIT, [role("Audit", skills="SQL;Grade>=2")])
    text = str(explain(problem, solve(problem, net=True)))
    assert "(SQL, grade Manager)" in text and "Ada has grade Analyst, where Manager is asked" in text
    assert "at level" not in text


@pytest.mark.parametrize(("until", "is_offered"), [(weeks(0, 3)["end"], True), (None, False)])
def test_no_start_is_advised_that_would_lengthen_a_vacancys_pay(until, is_offered):
    experts = [person("Ada"), person("Bo", "Art", "candidate", until=until)]
    problem = firm(experts, [*AUDIT, project("Brand", 9000, 0, 3, "bid")], [role("Audit"), role("Brand")])
    answer = explain(problem, solve(problem, net=True), project="Brand")
    assert (weeks(4, 7)["start"] in str(answer)) == is_offered


def test_one_holiday_calls_for_a_contractor_even_at_the_horizons_end():
    """A salary for those two weeks would be 1,000. With none in the tables, a contractor costs half as much again."""
    roles = [role("Audit", person="Ada")]
    problem = firm([person("Ada")], [project("Audit", 9000, 0, 4)], roles, leave=[away("Ada", 3, 4)])
    [recruit] = availability(problem, solve(problem, net=True)).recruits
    assert (recruit.kind, recruit.rate, recruit.closes_open_days, recruit.adds) == ("contractor", 150, 10, -1500)


def test_recruits_are_ranked_by_what_a_replan_adds_and_paid_whether_busy_or_not():
    """Deed holds up more, but lacks two skills. Churn takes 50 days, and its recruit is paid for the last 55."""
    experts = [person("Ada", "SQL;Grade=2", rate=120), person("Bo", "Art;Grade=1", rate=0)]
    projects = [project("Audit", 9000, 0, 11), project("Churn", 30_000, 1, 10, "bid")]
    roles = [role("Audit"), role("Churn"), role("Deed", "Counsel", "Law"), role("Deed", "Clerk", "Tax")]
    problem = firm(experts, [*projects, project("Deed", 900_000, 0, 1, "bid")], roles)
    best, *others = availability(problem, solve(problem, net=True)).recruits
    assert (best.kind, best.skills, best.grade, best.start) == ("candidate", ["SQL"], "2", "2027-03-08")
    assert (best.pay, best.gain, best.lets_in, best.proved) == (55 * 120, 30_000 - 55 * 120, ["Churn"], True)
    assert [(one.gain, one.rate) for one in others] == [(0, 180)] * 2
