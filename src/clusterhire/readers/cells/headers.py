"""The names that columns and tables go by."""

import re
from functools import lru_cache

from clusterhire.model.values import fold


def _tiers(*tiers: str) -> dict[str, int]:
    """Each name's rank: a column of an earlier tier wins over one of a later."""
    return {name.strip(): rank for rank, tier in enumerate(tiers) for name in tier.split(",")}


def _numbered(words: str, endings: str) -> str:
    return ",".join(f"{word} {ending}" for word in words.split() for ending in endings.split())


_ROLES = "expert employee person consultant staff resource candidate contractor freelancer worker member author user"
_PERSON = f"{_ROLES.replace(' ', ',')},{_numbered(_ROLES, 'name')},full name,display name,staff member,team member,who"
_WORK = "project engagement opportunity deal job"
_PROJECT = f"{_WORK.replace(' ', ',')},{_numbered(_WORK, 'name title')}"
_EMAIL = f"email,e mail,email address,e mail address,mail,work email,{_numbered(_ROLES, 'email')}"
_ID = f"id,{_numbered(_ROLES + ' emp personnel', 'id no number code')},username,login"
_SKILLS = _tiers(
    "skills",
    "skill,skill name,skill set,skillset,required skills,required skill,skills required,skill required,skills needed,"
    "needed skills,key skills,core skills,technical skills,competencies,competency,competences,expertise,requirements",
    "requirement,needs,requires,capabilities,technologies,tech stack,stack,specialties,specialities,tags,kenntnisse",
)
_LEVEL = _tiers("skill level,proficiency,proficiency level,min level,minimum level,required level", "level,rating")
_UNITS = {"currency": _tiers("currency,ccy"), "unit": _tiers("unit,per,rate unit,rate type,rate basis,basis,period")}

# For each kind of table, its fields, in the order in which they choose their columns.
VOCABULARY: dict[str, dict[str, dict[str, int]]] = {
    "experts": {
        "name": _tiers("name", _PERSON, "nom,naam,nombre"),
        "first": _tiers("first name,firstname,first,given name,forename,vorname,prénom"),
        "last": _tiers("last name,lastname,last,surname,family name,nachname"),
        "email": _tiers(_EMAIL),
        "id": _tiers(_ID),
        "cost": _tiers(
            "cost",
            "costs,cost to business,cost to company,total cost,hiring cost,annual cost,monthly cost,cost rate,ctc",
            "salary,annual salary,base salary,monthly salary,pay,wage,compensation,rate,day rate,daily rate,"
            "hourly rate,pay rate,daily cost,hourly cost,kosten,gehalt,coût,salaire",
            "fee,price,bill rate,billing rate",
        ),
        "capacity": _tiers(
            "capacity",
            "max tasks,maximum tasks,task limit,task capacity,max load,max assignments",
            "tasks,slots,cap,max projects",
        ),
        "skills": _SKILLS,
        "level": _LEVEL,
        **_UNITS,
    },
    "projects": {
        "name": _tiers("name", _PROJECT, "title,projekt,projet", "project id,project code,id,code"),
        "profit": _tiers(
            "profit",
            "expected profit,estimated profit,net profit,gross profit,margin,gross margin,gewinn",
            "revenue,expected revenue,estimated revenue,value,deal value,contract value,project value,"
            "deal size,income,umsatz",
            "amount,fee,fees,price,payoff",
        ),
        "skills": _SKILLS,
        "level": _LEVEL,
        "headcount": _tiers("headcount,head count,heads,people needed,number needed", "count,quantity,qty,people"),
        **_UNITS,
    },
    "collaborations": {
        "a": _tiers(
            "a", f"from,source,{_numbered(_ROLES + ' name node colleague email id', 'a 1')}", f"name,{_PERSON}"
        ),
        "b": _tiers(
            "b",
            f"to,target,{_numbered(_ROLES + ' name node colleague email id', 'b 2')}",
            "colleague,collaborator,worked with,with,partner",
        ),
        "distance": _tiers("distance", "dist,length,communication cost,km,miles,hops"),
        "count": _tiers(
            "count",
            "joint projects,shared projects,projects together,common projects,projects in common,times worked together,"
            "joint papers,collaborations,number of projects,number of joint projects,project count",
            "projects,papers,times,n",
        ),
    },
    "history": {
        "project": _tiers("project", _PROJECT, "project id,project code,paper,team,client"),
        "person": _tiers("person", _PERSON, "name", _EMAIL, _ID),
        "members": _tiers(
            "members", "team members,people,participants,authors,consultants,employees,experts,staffed,team"
        ),
        "first": _tiers("first name,firstname,given name"),
        "last": _tiers("last name,lastname,surname,family name"),
    },
}
_START = _tiers(
    "start",
    "start date,starts,begin,begins,begin date,kickoff,kick off,first day,date from,from date",
    "from,von,début",
)
_END = _tiers(
    "end",
    "end date,ends,finish,finish date,last day,date to,to date",
    "to,until,till,through,due,due date,deadline,bis,fin",
)
_SHARE = "fte,hours per week,hours week,h week,weekly hours,days per week,days week"
_LOAD = _tiers("load", "allocation,workload,utilisation,utilization,allocated,booked,percent,percentage,share", _SHARE)
_WHO = {"person": _tiers("person", _PERSON, "name", _EMAIL, _ID)}
_WHO |= {name: VOCABULARY["history"][name] for name in ("first", "last")}
_LEAVE = _WHO | {"start": _START | {"date": 3, "day": 3}, "end": _END}
_RATES = (
    "day rate,daily rate,hourly rate,weekly rate,monthly rate,pay rate,cost rate,daily cost,hourly cost,tagessatz,tjm"
)
# Over dates, the experts and projects have more fields, and there are more tables.
DATED_TABLES: dict[str, dict[str, dict[str, int]]] = {
    "roles": {
        "project": _tiers("project", _PROJECT, "project id,project code"),
        "role": _tiers("role", "role name,position,seat,job title", "title,name"),
        **{name: VOCABULARY["projects"][name] for name in ("skills", "level", "headcount")},
        "load": _LOAD,
        "days": _tiers("days", "effort,person days,man days,effort days,total days", "hours,effort hours,total hours"),
        "start": _START,
        "end": _END,
    },
    "bookings": _WHO | {"start": _START, "end": _END, "load": _LOAD | {"hours": 3, "days": 3}},
    "leave": _LEAVE,
    "holidays": _LEAVE | {"person": _tiers("person", _PERSON, _EMAIL)},  # here a name is the holiday's
}
CALENDAR_VOCABULARY = {
    **VOCABULARY,
    "experts": {
        "rate": _tiers("rate", _RATES, "annual salary,monthly salary,annual cost,monthly cost"),
        **VOCABULARY["experts"],
        "availability": _tiers("availability", f"working time,{_SHARE}", "available,hours,days"),
        "from": _tiers("from", "available from,start,start date,joins,joined,join date,hire date,first day"),
        "until": _tiers("until", "available until,available to,to,end,end date,leaves,leaving date,last day"),
    },
    "projects": {
        **VOCABULARY["projects"],
        "start": _START | {"earliest start": 1},
        "end": _END,
        "latest_start": _tiers("latest start", "latest start date,start by,start no later than,last start,latest"),
        "load": _LOAD,
    },
    **DATED_TABLES,
}
DATED_TABLE_NAMES = {
    "holidays": r"(public|bank|company|national) holidays?|holidays|feiertage",
    "leave": r"leave|absences?|vacations?|holiday|time off|pto|urlaub",
    "bookings": r"bookings?|booked|commitments?|allocations?|assignments?",
    "roles": r"roles?|positions?|seats",
}
TABLE_NAMES = {
    "experts": "experts? staff people employees? consultants? candidates? resources? bench roster "
    "personnel skills? team",
    "projects": "projects? pipeline opportunit(y|ies) deals? engagements? demand",
    "collaborations": "collaborations? network links? edges? connections? distances? pairs graph",
    "history": "history timesheets? past staffing assignments? allocations?",
}
NEAR_OR_FAR = frozenset(
    {"weight", "weights", "w", "strength", "score", "value", "closeness", "affinity", "similarity", "cost"}
)
# Columns of small numbers or of yes and no that are facts about a row, and not skills.
NOT_A_SKILL = re.compile(
    r"|no|nr|row|index|unnamed \d+|id|(grand )?total.*|sum|count|average|notes?|comments?|level|grade|rating|rank|"
    r"priority|active|available|availability|remote|billable|signed|confirmed|approved|status|stage|phase|"
    r"probability|risk|"
    r"fte|age|tenure|seniority|experience|quarter|duration.*|(.* )?(years?|months?|weeks?|days?|hours?)( .*)?"
)

_ASIDES = re.compile(
    r"\(.*?\)|\[.*?\]|\b(in )?(usd|eur|gbp|chf|cad|aud)\b|"
    r"(\bper |/ ?)(hour|hr|day|week|month|year|annum)\b"
)
_KNOWN = frozenset(name for fields in VOCABULARY.values() for names in fields.values() for name in names)


@lru_cache(4096)
def plain_header(header: str) -> str:
    """`Cost (USD)`, `cost_usd` and `COST*` are all `cost`; `Person1` is `person 1`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|_", " ", header[:200])
    return " ".join(re.findall(r"[^\W_]+", _ASIDES.sub(" ", fold(spaced))))


def is_known_header(header: str) -> bool:
    return plain_header(header) in _KNOWN


def named_like(name: str) -> list[str]:
    """The kinds of table that a file or sheet of this name could be, the likeliest first."""
    words = plain_header(name).split()
    kinds = ("history", "collaborations", "projects", "experts")
    return [kind for kind in kinds if any(re.fullmatch(TABLE_NAMES[kind].replace(" ", "|"), word) for word in words)]
