"""What people's headings and titles mean."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from xl_reserving.data.losses.model import CASE, CLAIMS, CLOSED, MEASURES, OPEN, PAID, REPORTED

DEVELOPMENT = "development"  # an age or a valuation, as its values show
# Amounts where the same files speak of "paid claims", and otherwise counts.
REPORTED_CLAIMS = "reported claims"

_WORDS = {
    "DATE": "(?:date|dt|day)",
    "PERIOD": "(?:year|yr|period|halfyear|quarter|qtr|month|mth|mo)s?(?:ending|ended|end|start)?",
    "EVENT": "(?:accident|accid|acc|loss|injury|occurrence|occ|incident|event|incurred|claim)",
    "COHORT": "(?:origin|policy|pol|underwriting|uw|fund|program|fiscal|treaty|coverage|plan)",
    "VALUED": "(?:valuation|valued|value|val|evaluation|evaluated|eval|snapshot|asof|asat)",
    "NUMBER": "(?:number|num|nbr|no|id|ref|reference|key)",
    "COUNT": "(?:claims?)?(?:counts?|cnt|number|num|no)(?:claims?)?",
    "INCURRED": "(?:case)?(?:incurred|incur|inc|incd)",
    # Words that qualify an amount without changing what it is.
    "ANY": "(?:total|tot|sum|cumulative|cum|incremental|incr|change|chg|movement|net|gross|direct"
    "|limited|loss(?:es)?(?:and)?(?:alae|dcc|lae|expenses?)?|amounts?|amt|dollars?|usd|eur|gbp|chf"
    "|cad|aud|in|thousands|000s?|todate|itd|ptd|current|balance|transaction)*",
}
# In order of preference within a role. Headings are matched without spaces or punctuation.
_PATTERNS = (
    ("origin", "{EVENT}{DATE}|{DATE}{EVENT}|dol|doi|doa|origin{DATE}"),
    (
        "origin",
        "origin|ay|aq|indexlevel0|rowlabels|(?:fiscal)?(?:{EVENT}|origin){PERIOD}|{PERIOD}(?:of)?{EVENT}",
    ),
    ("origin", "py|uy|uwy|fy|yoa|{COHORT}{PERIOD}|yearaccount|cohort|yearsinwhichlosseswere.*"),
    ("origin", "report{PERIOD}|{PERIOD}"),
    ("valuation", "{DATE}?{VALUED}(?:asof|asat|at|on)?(?:{DATE}|{PERIOD})?(?<!value)"),
    ("valuation", "calendar{PERIOD}|cy|(?:run|extract|statement|lossrun){DATE}|(?:year|month)end"),
    (DEVELOPMENT, "(?:development|devel|dev)(?:{PERIOD}|{DATE})?|dy"),
    ("age", "(?:development|dev|evaluation)?(?:age|lag|maturity|delay)(?:in)?(?:{PERIOD}|mos)?"),
    ("age", "months(?:development|maturity)?"),
    ("transaction_date", "(?:transaction|trans|txn|trx|tran)(?:{DATE}|{PERIOD})|{DATE}transaction"),
    ("transaction_date", "(?:payment|pay|pmt|paid|check|cheque)(?:{DATE}|{PERIOD})"),
    (
        "transaction_date",
        "{DATE}(?:payment|paid)|(?:accounting|booking|posting|posted)(?:{DATE}|{PERIOD})",
    ),
    ("date", "{DATE}"),
    ("report_date", "(?:report|reported|notification|notified){DATE}|{DATE}reported"),
    ("close_date", "(?:close|closed|closing|closure){DATE}|{DATE}closed"),
    ("claim", "(?:claim|clm|file|case){NUMBER}|claim"),
    ("status", "(?:claim)?status|openclosed|oc"),
    ("segment", "segment|seg|reserv(?:e|ing)(?:segment|group|class)"),
    ("segment", "lob|line(?:business)?|coverage|entity|company|insurer|grname|portfolio"),
    ("measure", "measure|metric|variable|(?:transaction|trans|txn|data|amount)?type"),
    (PAID, "{ANY}(?:claims?)?(?:paid|pd|payments?|pmts?|checkamount)(?:claims?)?{ANY}"),
    (REPORTED, "{ANY}(?:claims?)?{INCURRED}(?:claims?)?{ANY}"),
    (REPORTED, "{ANY}(?:reported|rptd)(?:incurred)?{ANY}"),
    (REPORTED_CLAIMS, "{ANY}(?:reportedclaims|claimsreported){ANY}"),
    (CASE, "{ANY}(?:claims?)?(?:case|outstanding|os|reserves?|rsv|unpaid|remaining|future)+{ANY}"),
    (CLAIMS, "{ANY}(?:(?:reported)?{COUNT}(?:reported)?|claims)(?<!^no)(?<!^num)(?<!^number)"),
    (CLOSED, "{ANY}(?:{COUNT}closed|(?:claims)?closed(?:{COUNT}|claims)?)"),
    (OPEN, "{ANY}(?:{COUNT}open|(?:claims)?open(?:{COUNT}|claims)?)"),
    ("premium", "(?:net(?:earnedprem(?:iums?)?|ep)|earnedprem(?:iums?)?net|nep){ANY}"),
    ("premium", "{ANY}(?:onlevel)?(?:(?:earned)?prem(?:iums?)?(?:earned)?|ep)(?:dir)?{ANY}"),
    ("premium", "{ANY}(?:written|standard|manual)prem(?:iums?)?{ANY}|contributions?"),
    ("payroll", "{ANY}(?:earned|audited|covered)?(?:payroll|wages)(?:00s?|hundreds)?{ANY}"),
    ("exposure", "{ANY}(?:earned)?exposures?(?:units|base)?{ANY}"),
    ("amount", "(?=.){ANY}(?:values?)?{ANY}"),
)
_ROLES = [(role, re.compile(pattern.format(**_WORDS))) for role, pattern in _PATTERNS]
_PARTS = re.compile("indemnity|indem|medical|med|expenses?|exp|alae|dcc|legal|rehab|other")
# Qualifiers such as "net of paid", which name a measure that the table does not hold.
_QUALIFIERS = re.compile(
    r"\b(net of|gross of|excl\w*|incl\w*|before|after|less|reported at)\b.*|\([^)]*[+-][^)]*\)",
    re.IGNORECASE,
)
_MEASURE_WORDS = {
    CLOSED: r"closed (claim|count)|(claims|number|counts?) closed",
    OPEN: r"open (claim|count)|(claims|number|counts?) open",
    CLAIMS: r"\bcounts?\b|number of (reported )?claims|claim numbers",
    REPORTED_CLAIMS: r"reported claims\b|claims reported",
}
_AMOUNT_WORDS = {
    PAID: r"\b(paid|payments?)\b",
    REPORTED: r"(?<!year )(?<!were )\b(incurred|reported)\b",
    CASE: r"\b(outstanding|case reserves?|o s)\b|^(case|reserves|os)$",
    "premium": r"\bpremiums?\b",
    "payroll": r"\bpayroll\b",
    "exposure": r"\bexposures?\b",
}
_ABOUT_MEASURES = re.compile(
    r"\b(paid|payments?|incurred|reported|outstanding|case|reserves?|closed|open|claims?|counts?"
    r"|loss(es)?|cumulative|cum|incremental|incr|triangles?|premiums?|payroll|exposures?|development)\b",
    re.IGNORECASE,
)


class Role(NamedTuple):
    """What a column holds. Of two columns in one role, the one of lower `rank` is used."""

    name: str
    rank: int
    is_part: bool = False  # such as medical paid, which adds up with the others of its rank


def heading_key(heading: str) -> str:
    text = (
        unicodedata.normalize("NFKC", heading).casefold().replace("#", " no ").replace("&", "and")
    )
    text = re.sub(r"(?<!as)(?<!as.)(?<![a-z])of(?![a-z])|(?<=date)of|(?<=line)of", "", text)
    return re.sub(r"[\W_]+", "", text)


@lru_cache(maxsize=10_000)
def role_of(heading: str) -> Role | None:
    if len(heading) > 60:
        return None
    if re.fullmatch(r"\s*(#|no\.?|number) ?(of )?claims\s*", heading, re.IGNORECASE):
        return Role(CLAIMS, 0)
    # A remark in brackets, such as (mm/dd/yyyy) or (1), may be no part of the name.
    remark = r"[(\[](\d|[a-z]|[mdy/.-]+|[A-Z]{3})[)\]]"
    text = heading_key(re.sub(remark, "", heading, flags=re.IGNORECASE))
    for rank, (name, pattern) in enumerate(_ROLES):
        if pattern.fullmatch(text):
            is_change = name in MEASURES and says_incremental(heading, True)
            return Role(name, 3 * rank + (2 if is_change else not text.startswith("total")))
    whole = _PARTS.sub("", text)
    role = role_of(whole) if whole != text else None
    if role and role.name in (PAID, REPORTED, CASE):
        return Role(role.name, 3 * len(_ROLES), is_part=True)
    return None


def plain_words(text: str) -> str:
    """The words of a title or a file's name."""
    return " ".join(re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z\d])", " ", text).casefold().split())


def subject(title: str) -> str:
    return plain_words(_QUALIFIERS.sub("", title.replace("_", " ")))


def measure_in(title: str) -> str | None:
    """The measure that a title names, if it names exactly one."""
    words = subject(title)
    for measure, pattern in _MEASURE_WORDS.items():
        if re.search(pattern, words) and (measure != REPORTED_CLAIMS or "paid" not in words):
            return measure
    found = [measure for measure, pattern in _AMOUNT_WORDS.items() if re.search(pattern, words)]
    return found[0] if len(found) == 1 else None


def says_incremental(text: str, is_heading: bool) -> bool | None:
    """True for incremental, False for cumulative, else None. Titles must be more explicit."""
    words = heading_key(text)
    if is_heading:
        incremental = re.search("incr|change|chg|movement", words)
        cumulative = re.search("cum|todate|itd|ptd|balance", words)
    else:
        incremental = re.search("incremental|noncumul|incr$|^incr(?!e)", words)
        cumulative = re.search("(?<!non)cumulative", words)
    return None if bool(incremental) == bool(cumulative) else bool(incremental)


def without_measure(name: str) -> str:
    """Strip the measure from a sheet's or file's name, to leave the name of its segment."""
    words = re.sub(r"_+|(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(_ABOUT_MEASURES.sub(" ", words).split()).strip("-\u2013,:() ")
