"""Changes that free someone's time: handing their tasks on, and moving or dropping a project. None breaks a pin."""

from clusterhire.analysis.dated.diary import Diary
from clusterhire.analysis.dated.parts import filled
from clusterhire.analysis.dated.seats import Change, Placed, Team
from clusterhire.arrays import ints
from clusterhire.model.api import OPEN


def may_lose(diary: Diary, task: Placed) -> bool:
    return not (diary.is_pinned(*task) or diary.is_incumbent(task[0].role, task[1]))


def refilled(diary: Diary, tasks: Team, may_be_open: bool = False) -> Change | None:
    """Others take these tasks, which the diary has already taken from their people."""
    change = Change()
    for seat, _ in tasks:
        if (team := filled(diary.changed(change), seat, may_be_open)) is None:
            return None
        change += Change(added=team)
    return change


def dropped(diary: Diary, project: int) -> Change | None:
    """Without a bid that nothing requires."""
    asked, profit = diary.primitives, diary.data.projects.profit
    is_needed = any(needed == project and other in diary.slip_of for other, needed in asked.needs)
    if asked.must_take[project] or is_needed or profit[list(diary.slip_of)].sum() - profit[project] < asked.min_profit:
        return None
    return Change(removed=diary.team_on(project), slips={project: None})


def moved(
    diary: Diary, project: int, team: Team, slip: int, weeks: int, to_close: Placed | None = None
) -> Change | None:
    """The project's team, which the diary no longer has, placed so many weeks later. Others replace any who are busy.

    `slip` is the one that it had. Its open seats stay open, all but `to_close`.
    """
    change, displaced = Change(slips={project: slip + weeks}), Team()
    for task in team:
        (seat, person), days = task, weeks * len(diary.data.dated.week)
        if task == to_close and not displaced.count((seat.later(days), OPEN)):
            displaced.append((seat.later(days), OPEN))
        elif person == OPEN or len(diary.changed(change).with_time_for(ints([person]), seat.later(days))):
            change += Change(added=[(seat.later(days), person)])
        elif may_lose(diary, task):
            displaced.append((seat.later(days), person))
        else:
            return None
    others = refilled(diary.changed(change), displaced)
    return others and change + others


def other_slips(diary: Diary, project: int, most_beyond: int = 0) -> list[int]:
    """Those that a taken project could have, nearest first. Some may be past its latest start."""
    if any(role in diary.primitives.fixed_parts for role in diary.data.dated.roles_of(project)):
        return []
    slip, limit = diary.slip_of[project], diary.data.dated.most_slip[project] + most_beyond
    late = [one for one in diary.slips_beside_plan(project, beyond=True) if one <= limit]
    return sorted({*diary.slips_beside_plan(project), *late} - {slip}, key=lambda one: (abs(one - slip), one))
