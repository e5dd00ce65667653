"""What columns are called, in six languages. To read another export, add its words here.

Each role lists its headers best first, as `header_keys` spells them. New words go in `_FURTHER`,
with the German, Spanish, Portuguese and French, so that no table that can be read already changes.
"""

import re
from functools import lru_cache

from rosterkit.formats.values.units import UNIT_SECONDS, unaccented
from rosterkit.model.rules import PERSONAL

Vocabulary = dict[str, list[str]]

_SIMPLIFIED = str.maketrans(
    "時間話務來電處長開結員號數隊棄聽應計總類別業後與線稱組歡區態進編圍週準",
    "时间话务来电处长开结员号数队弃听应计总类别业后与线称组欢区态进编围周准",
)
_SHORT = {
    "average": "avg",
    "mean": "avg",
    "contacts": "calls",
    "interactions": "calls",
    "employee": "agent",
    "emp": "agent",
    "handling": "handle",
    "maximum": "max",
    "of": "",
    "the": "",
    "in": "",
}
_PARTICLE = re.compile(r"(?<=[^\W_])[ _](?:de|del|da|des|der)(?=[ _][^\W_])")
"""Only between words, since `Calls DE` are those of one country."""
_FORMATS = "hh:mm:ss|h:mm:ss|hh:mm|h:mm|mm:ss|m:ss|utc|gmt|local"
_UNIT_WORDS = "|".join(unit for unit in UNIT_SECONDS if unit not in ("d", "day", "days", "天"))
_UNIT = re.compile(
    rf"(?<=\S)(?: ?[(\[] ?(?:in )?|[ _/,]+(?:in[ _])?)({_FORMATS}|{_UNIT_WORDS})\.? ?[)\]]?$"
)


def _spaced(header: str) -> str:
    return unaccented(re.sub("(?<=[a-z])(?=[A-Z])", " ", header[:200])).translate(_SIMPLIFIED)


def header_unit(header: str) -> str:
    """The unit that ends a header, such as `ms`, `mm:ss` or `utc`, or nothing."""
    match = _UNIT.search(_spaced(header))
    return match[1] if match else ""


@lru_cache(4096)
def header_keys(header: str) -> tuple[str, ...]:
    """A header without case, spaces or punctuation: whole, then less its unit or its brackets."""
    text = _spaced(header)
    forms = (unaccented(header[:200]), text, _UNIT.sub("", text), re.sub(r"[(\[][^%]*", "", text))
    words = (
        [form + "time"]
        if form in ("in", "out")
        else re.findall(r"[^\W_]+|%", _PARTICLE.sub("", form))
        for form in forms
    )
    keys = ("".join(_SHORT.get(word, word) for word in form) for form in words)
    return tuple(dict.fromkeys(filter(None, keys)))


def _words(**roles: str) -> Vocabulary:
    return {role.rstrip("_"): text.split() for role, text in roles.items()}


def _timing(names: str, chinese: str) -> str:
    """`Avg Talk Time`, `Talk Time` and `Total Talk Time` from `talk`, and so in Chinese."""
    return " ".join(
        f"{before}{name}{after}"
        for befores, bases, afters in (
            (["avg"], names, ["time", "", "duration", "timeavg"]),
            (["平均"], chinese, ["时长", "时间", ""]),
            (["", "total"], names, ["time", "duration", "timetotal", ""]),
            (["", "总"], chinese, ["时长", "时间", "总时长"]),
        )
        for before in befores
        for after in afters
        for name in bases.split()
    )


_DATE = "date calldate intervaldate startdate rowdate reportdate ds 日期 统计日期 day"
_WHEN = _words(
    start="start intervalstart intervalstarttime startinterval starttime startdatetime datetime "
    "timestamp dateandtime periodstart callstart callstarttime arrivaltime arrival arrived "
    "calltime initiationtimestamp startedat begin from 开始时间 "
    "日期时间 呼入时间 来电时间 开始",
    date=_DATE,
    time="time timeday timeslot slot timeinterval timeperiod timerange halfhour "
    "时段 时间段 时间 时刻 hour 小时",
    minute="minute 分钟",
    end="end intervalend intervalendtime endinterval endtime enddatetime periodend to "
    "结束时间 结束",
    interval="intervalduration intervallength interval period 间隔 区间",
    queue="queue queuename csqname csq skill skillname splitskill split skillgroup "
    "队列 队列名称 技能组 queueid",
    channel="channel channeltype mediatype media 渠道",
)

CALLS = _WHEN | _words(
    calls="calls offered callsoffered offeredcalls offer callspresented presented "
    "incomingcontactvolume callsqueued callsincoming incomingcalls inboundcalls callsreceived "
    "received callvolume contactvolume volume totalcalls numbercalls nocalls numcalls ncalls "
    "callcount nco arrivals forecastcalls forecastvolume forecast "
    "呼入量 话务量 来电量 呼入数 来电数 进线量 呼叫量 电话量 话量 呼入总量 预测话务量",
    handled="handled callshandled handledcalls answered callsanswered answeredcalls answer "
    "acdcalls 接听量 接通量 应答量 接听数 接通数 接起量",
    abandoned="abandoned callsabandoned abandonedcalls abandons abandon abancalls abncalls "
    "放弃量 放弃数 呼损量 未接量",
    aht="aht callsaht callaht avgaht "
    + _timing("handle", "处理")
    + " avgservicetime servicetime avgcallduration callduration duration "
    + " ".join(f"calltime{unit}" for unit in ("sec", "secs", "seconds", "min", "mins", "minutes")),
    talk="att " + _timing("talk acd agentinteraction", "通话"),
    hold=_timing("hold customerhold", "保持"),
    wrap=_timing("acw wrap wrapup aftercallwork aftercontactwork", "话后 话后处理 后处理 整理"),
    wait=_timing("wait waiting queuewait", "等待 排队") + " avgqueuetime queuetime",
    answer_wait="asa avgspeedanswer avgspeedans avgspeedtoanswer avgqueueanswertime "
    "avganswertime 平均应答速度 平均应答时长",
    abandon_wait="avgabantime avgabandontime avgtimetoabandon avgqueueabandontime 平均放弃时长",
    patience="patience avgpatience 耐心 平均耐心 耐心时长 平均耐心时长",
    call_id="callid contactid conversationid interactionid sessionid uniqueid 通话id 呼叫id 流水号",
    outcome="outcome disposition result callresult status callstatus 结果 通话结果 状态",
    direction="direction calldirection 方向 呼叫方向 呼叫类型",
)

DEMAND = (
    _WHEN
    | _words(
        required="required requiredagents agentsrequired requiredstaff staffrequired requirement "
        "requiredfte need needed agentsneeded demand 需求人数 所需人数 人力需求 需求人力 需求",
        agents="agents staff headcount fte 人数 坐席数 座席数",
        aht="aht",
        short_cost="shortcost shortagecost undercost",
        over_cost="overcost excesscost",
    )
    | {"calls": CALLS["calls"], "handled": CALLS["handled"]}
)

PEOPLE = _words(
    agent="agent agentname name fullname staffname staff person worker advisor operator "
    "姓名 员工 员工姓名 坐席 座席 坐席姓名 客服 人员 名字 login username id 编号",
    agent_id="agentid staffid agentno agentnumber agentcode staffno staffnumber "
    "工号 员工编号 员工号 坐席工号 员工id",
    first_name="firstname agentfirstname givenname",
    last_name="lastname agentlastname surname familyname",
)

_HOURS = _words(
    start="start starttime shiftstart shiftstarttime earlieststart startdatetime begin begins "
    "starts from timein intime start1 开始时间 上班时间 开始 上班",
    end="end endtime shiftend shiftendtime lateststop enddatetime stop stoptime finish finishtime "
    "ends to until timeout outtime end1 结束时间 下班时间 结束 下班",
    start2="start2 starttime2 secondstart",
    end2="end2 endtime2 secondend",
    times="times shifttime shifttimes shifttiming timing time workinghours "
    "时间 时段 工作时间 班次时间",
    breaks="breaks break lunch lunchbreak meal mealbreak breaktime breaktimes lunchtime pause "
    "休息时间 休息时段 休息 午休 午休时间 用餐时间",
    break_start="breakstart lunchstart mealstart breakfrom 休息开始 休息开始时间 午休开始",
    break_end="breakend lunchend mealend breakto 休息结束 休息结束时间 午休结束",
    break_minutes="breakminutes breakmins breakmin breaklength breakduration lunchminutes "
    "lunchduration mealminutes unpaidbreak 休息分钟 休息时长",
    break_window="breakwindow lunchwindow mealwindow 休息窗口",
    break_after="breakafter",
    paid="paid",
)
REPEATABLE = ("breaks", "break_start", "break_end")
"""Roles that several columns may have, as `Break 1`, `Lunch` and `Break 2` do."""

_SHIFT = "shift shiftcode shiftname code shiftid duty 班次 班别 班次代码 班次名称 代码 shifttype"
SHIFTS = _words(shift=f"{_SHIFT} name label 名称 id") | _HOURS
SHIFTS |= _words(latest_start="lateststart laststart 最晚开始", every="every")

ROSTER = (
    PEOPLE
    | _words(
        date="date shiftdate workdate scheduledate rosterdate datenominaldate nominaldate "
        "startdate fromdate datefrom 开始日期 日期 排班日期 day",
        end_date="enddate todate dateto 结束日期",
        shift=f"{_SHIFT} schedule 排班",
        absence="absence absencecode absencetype leavetype generalcode status 假别 请假类型 状态",
        unscheduled="nothingscheduled datenothingscheduled dayoff",
    )
    | _HOURS
)

TEAM = PEOPLE | _words(
    max_days="maxdays maxdaysperweek daysperweek daysaweek days workdays workingdays contractdays "
    "每周天数 每周工作天数 最多天数 天数",
    shifts="shifts allowedshifts allowed shift 可排班次 可上班次 班次",
    prefers="prefers preferredshifts preferredshift preferred prefer preference preferences "
    "偏好班次 偏好",
)

LEAVE = PEOPLE | _words(
    from_="from fromdate datefrom start startdate firstday first leavestart begin "
    "开始日期 起始日期 开始 开始时间 date leavedate 日期 请假日期",
    to="to todate dateto end enddate lastday last leaveend until through "
    "结束日期 截止日期 结束 结束时间",
    days="days numberdays duration 天数 请假天数",
    status="status approval 状态 审批状态",
)

_FURTHER = _words(
    date="datum fecha data tag wochentag dia jour",
    start="beginn anfang von startzeit dienstbeginn schichtbeginn arbeitsbeginn zeitstempel inicio "
    "horainicio fechahora fechayhora datahora entrada horaentrada desde debut heuredebut dateheure "
    "horodatage calldatetime callsdatetime",
    end="ende bis endzeit dienstende schichtende arbeitsende fin horafin salida horasalida hasta "
    "fim horafim termino saida horasaida heurefin",
    time="uhrzeit zeit stunde hora franja franjahoraria horario heure tranche tranchehoraire",
    interval="intervall intervalo intervalle",
    queue="warteschlange cola fila filedattente",
    channel="kanal canal",
    calls="anrufe anzahlanrufe eingehendeanrufe angeboten anrufvolumen llamadas llamadasrecibidas "
    "llamadasofrecidas llamadasentrantes recibidas ofrecidas volumen chamadas chamadasrecebidas "
    "ligacoes recebidas oferecidas appels appelsrecus appelsentrants appelspresentes nombredappels",
    handled="angenommen angenommeneanrufe beantwortet atendidas llamadasatendidas contestadas "
    "chamadasatendidas appelstraites appelsrepondus decroches",
    abandoned="aufgelegt abgebrochen abandonadas llamadasabandonadas chamadasabandonadas "
    "appelsabandonnes abandonnes",
    aht="bearbeitungszeit durchschnittlichebearbeitungszeit dauer tmo tiempomediooperacion "
    "duracion tma tempomedioatendimento tempoatendimento duracao dmt dureemoyennetraitement duree",
    talk="gesprachszeit gesprachsdauer tiempoconversacion tempoconversacao dmc",
    wrap="nachbearbeitung nachbearbeitungszeit",
    wait="wartezeit espera tiempoespera tempoespera tme attente tempsdattente",
    outcome="ergebnis estado resultado situacao statut",
    direction="richtung sentido sens",
    required="bedarf personalbedarf benotigt requeridos agentesrequeridos necesarios necessarios "
    "besoin requis agentsrequis",
    agent="mitarbeiter mitarbeiterin mitarbeitende nombre nombres empleado agente trabajador "
    "asesor nome funcionario colaborador operador nom salarie employe collaborateur conseiller "
    "names member teammember",
    agent_id="personalnummer personalnr matricula matricule legajo",
    first_name="vorname prenom",
    last_name="nachname apellido apellidos sobrenome",
    shift="schicht dienst turno escala poste",
    times="arbeitszeit schichtzeit dienstzeit zeit uhrzeit horario horaire horaires",
    breaks="pausen pausa descanso almuerzo almoco intervalo",
    break_after="breaksafter",
    paid="paidhours paidtime 计薪工时",
    end_date="enddatum fechafin datafim datefin",
    absence="abwesenheit ausencia",
    from_="von beginn startdatum desde inicio fechainicio datainicio du debut datedebut datum "
    "fecha",
    to="bis ende enddatum hasta fin fechafin ate fim datafim au datefin",
)
for _vocabulary in (CALLS, DEMAND, PEOPLE, SHIFTS, ROSTER, TEAM, LEAVE):
    _vocabulary |= {role: keys + _FURTHER.get(role, []) for role, keys in _vocabulary.items()}

LIMITS = {option.replace("-", "_"): [option.replace("-", "")] for option in PERSONAL}
LIMITS["max_hours"] += ["maxhoursperweek", "maxweeklyhours"]
LIMITS["min_hours"] += ["minhoursperweek", "minweeklyhours"]
LIMITS["min_days"] += ["mindaysperweek"]
LIMITS["max_consecutive"] += ["maxconsecutivedays"]
LIMITS["min_consecutive"] += ["minconsecutivedays"]
TERMS = _words(contract="contract contractname contracttype 合同 合同类型") | LIMITS
TERMS |= _words(
    skills="skills skill skillset skillsets skillgroups skillgroup queues 技能 技能组 "
    "fahigkeiten kompetenzen habilidades competencias competences"
)
"""Columns of a team that say nothing of what kind of table it is, since a roster may have them."""

CONTRACTS = TERMS | {role: TEAM[role] for role in ("max_days", "shifts")}
CONTRACTS |= {"contract": [*TERMS["contract"], "name"]} | _words(
    cost="cost costperagent costperperson 成本", min_agents="minagents", max_agents="maxagents"
)
REQUESTS = PEOPLE | {role: ROSTER[role] for role in ("shift", "start", "end", "times")}
REQUESTS |= {"date": [*ROSTER["date"], "weekday"], "end_date": ROSTER["end_date"]}
REQUESTS |= {"status": LEAVE["status"]} | _words(want="want wants 意愿", weight="weight 权重")
SHIFT_DEMAND = {
    role: keys
    for role, keys in DEMAND.items()
    if role in ("date", "queue", "channel", "required", "agents", "short_cost", "over_cost")
} | {"shift": [*ROSTER["shift"], "shifts"]}

GOALS = _words(deadline="deadline turnaround turnaroundtime 时限 处理时限", over="over")
"""Columns by which the demand that `staff` writes says what its required agents are."""
QUEUES = {role: CALLS[role] for role in ("aht", "patience")} | _words(
    target="target target% servicelevel servicelevel% serviceleveltarget sltarget "
    "sl sl% 目标 服务水平",
    within="within threshold answerwithin targettime targetanswertime 应答时限",
    concurrency="concurrency concurrentchats maxchats 并发 并发数",
)
QUEUES |= {"queue": [*CALLS["queue"], "name", *CALLS["channel"]], "deadline": GOALS["deadline"]}

_VOLUME = {"calls": [*CALLS["calls"], "total", "总量"], "queue": CALLS["queue"]}
EVENTS = _VOLUME | {"from": LEAVE["from"], "to": LEAVE["to"]}
EVENTS |= _words(factor="factor multiplier change uplift 系数 倍数")
TOTALS = _VOLUME | _words(date=_DATE, month="month yearmonth period 月份 年月 月")
HOLIDAYS = {"date": [*LEAVE["from"], "day"], "to": LEAVE["to"]} | _words(
    name="name holiday holidayname description occasion 节日 名称 节假日",
    working="working workingday workday makeup type kind 补班 类型",
)

VOCABULARIES = (CALLS, DEMAND, SHIFTS, ROSTER, TEAM, LEAVE)
ROLES = frozenset[str]().union(*VOCABULARIES, CONTRACTS, REQUESTS, EVENTS, TOTALS, HOLIDAYS)
ROLES |= {*GOALS, *QUEUES}
_KNOWN = frozenset(key for each in VOCABULARIES for keys in each.values() for key in keys)

TOTAL = re.compile(
    r"^(?:sums?|summary|averages?|avg|mean|overall|all|count|headcount|gesamt|summe|suma|soma|somme)\W*$"
    r"|\b(?:sub|grand)?total(?:e?s)?\b|^summary for"
    r"|[合总總小共][计計]|[汇匯彙][总總]|^平均值?$|人[数數]$",
    re.IGNORECASE,
)
"""What labels a row that sums up the others."""

REMARK = re.compile(
    r"(?:notes?|remarks?|comments?|legend|key|(?:prepared|approved|checked) by|备注|備註|说明"
    r"|說明|注"
    r"|(?:制表|製表|审核|審核)人?|bemerkung(?:en)?|notiz(?:en)?|legende|légende|leyenda|legenda|notas?"
    r"|observa[cç]\w+|remarques?)(?:[:：]|$)|# ",
    re.IGNORECASE,
)
"""What labels a line of a grid that is about no one."""


def basic(vocabulary: Vocabulary) -> Vocabulary:
    """Without the words that count only where a table cannot be read by the others."""
    return {
        role: [key for key in keys if key not in _FURTHER.get(role, ())]
        for role, keys in vocabulary.items()
    }


def is_further_word(cell: str) -> bool:
    return any(key in keys for key in header_keys(cell) for keys in _FURTHER.values())


def is_header_word(cell: str) -> bool:
    return not _KNOWN.isdisjoint(header_keys(cell))
