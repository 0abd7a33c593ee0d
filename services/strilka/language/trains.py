"""The lines that start a simulated train, work its cab, and say what to expect of both."""

from strilka import wire
from strilka.language.objects import train_id
from strilka.language.orders import Reader
from strilka.language.steps import Expect, Instruct, Step
from strilka.language.tokens import Words
from strilka.plan.model import Plan

DRIVERS = ("alert", "asleep", "reckless", "person")
LIGHTS = ("green", "yellow", "red-yellow", "red", "white", "dark")
BRAKE_CAUSES = (
    "signal", "buffer", "limit", "top-speed", "red-yellow", "red", "authority", "no-position",
    "vigilance", "rolling",
)  # fmt: skip
_CAB_STATES = (*LIGHTS, "lamp", "no-lamp", "whistle", "no-whistle", "brake", "no-brake")
_FASTEST_KMH = 400


def expect_train(words: Words, plan: Plan) -> Step:
    name = train_id(words)
    state = words.choice("the train's state", ("stopped", "moving", "on", "gone", "below", "above"))
    if state == "on":
        state = f"on {words.name('section', plan.section_names)}"
    elif state in ("below", "above"):
        state = f"{state} {words.number('the speed, in km/h,', 0, _FASTEST_KMH)}"
    return Expect("train", name, state)


def expect_cab(words: Words) -> Step:
    name, state = train_id(words), words.choice("the cab's state", _CAB_STATES)
    if state == "brake" and words.left:
        state = f"brake {words.choice('the cause', BRAKE_CAUSES)}"
    return Expect("cab", name, state)


def _train(words: Words, plan: Plan) -> Step:
    train = wire.NewTrain(id=train_id(words), driver="alert")
    words.keyword("on")
    train.on = words.name("section", plan.section_names)
    words.keyword("toward")
    train.toward = words.name("section", plan.section_names)
    words.keyword("length")
    train.length_m = words.number("the length, in metres,", 1, 10_000)
    words.keyword("speed")
    train.speed_kmh = words.number("the speed, in km/h,", 0, _FASTEST_KMH)
    train.unfitted = words.takes("unfitted")
    if words.takes("driver"):
        train.driver = words.choice("the driver", DRIVERS)
    train.unfitted = train.unfitted or words.takes("unfitted")
    return Instruct(wire.Instruction(train=train))


def _drive(words: Words, plan: Plan) -> Step:
    controls = wire.Controls(train=train_id(words), power_percent=0, brake_percent=0)
    match words.choice("the control", ("power", "brake", "coast")):
        case "power":
            controls.power_percent = round(words.number("the power, in per cent,", 0, 100))
        case "brake":
            controls.brake_percent = round(words.number("the brake, in per cent,", 0, 100))
    return Instruct(wire.Instruction(controls=controls))


def _press(words: Words, plan: Plan) -> Step:
    name, handle = train_id(words), words.choice("the handle", ("lower", "upper", "both"))
    lower, upper = handle != "upper", handle != "lower"
    controls = wire.Controls(train=name, lower_handle=lower, upper_handle=upper)
    return Instruct(wire.Instruction(controls=controls))


def _without_als(words: Words, plan: Plan) -> Step:
    name, on = train_id(words), words.choice("the switch", ("on", "off")) == "on"
    return Instruct(wire.Instruction(controls=wire.Controls(train=name, without_als=on)))


TRAINS: tuple[tuple[str, Reader], ...] = (
    (
        "train ID on SECTION toward SECTION length M speed KMH "
        f"[driver {'|'.join(DRIVERS)}] [unfitted]",
        _train,
    ),
    ("remove TRAIN", lambda words, _: Instruct(wire.Instruction(remove=train_id(words)))),
    ("reverse TRAIN", lambda words, _: Instruct(wire.Instruction(reverse=train_id(words)))),
    ("drive TRAIN power PERCENT | brake PERCENT | coast", _drive),
    ("press TRAIN lower|upper|both", _press),
    ("without-als TRAIN on|off", _without_als),
)
