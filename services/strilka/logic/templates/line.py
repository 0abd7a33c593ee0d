"""One end of a line between two station limits (BL-3, BL-4).

The right to send trains passes from end to end, and is never at both. An end claims it. The other
gives it up and only then consents, or else refuses. A claim stands until its answer comes, an
answer until the claim is seen to be gone, and there is no new claim until the answer is seen to be
gone too. So however late a message is, an old answer is never taken for a new one.
"""

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.expr import FALSE, TRUE, Expr, Needs, all_of, any_of
from strilka.logic.relays import EndRelays
from strilka.logic.room import RelayRoom
from strilka.logic.templates.ahead import ahead_of_signal
from strilka.logic.templates.route import not_active

OVERLOOK_S = 120
"""Time for the duty officers of both ends to give their auxiliary commands, and one to turn."""


def write(room: RelayRoom) -> None:
    for end in room.ends:
        vacancy(room, end)
        claiming(room, end)
        answering(room, end)
        first_signal(end)
        if end.end.semi_automatic:
            one_train(room, end)


def about(end: EndRelays, kind: CauseKind) -> Cause:
    return Cause(kind, "section", end.end.sections[0])


def granted(end: EndRelays) -> Expr:
    return end.says["claim"].was & end.hears["consent"]


def sent_off(end: EndRelays) -> Expr:
    """BL-4: the far end no longer holds our consent, and has not given it back."""
    return end.far_may_send.was & ~end.far_may_send & ~end.hears["consent"]


def vacancy(room: RelayRoom, end: EndRelays) -> None:
    """BL-3: all of it is clear, or is taken to be by a responsible command at this end."""
    says = end.says
    no_departure = all_of(not_active(route) for route in end.routes)
    end.auxiliary.needs(no_departure)
    end.overlook_limit.runs_while(end.overlooking.was & ~end.auxiliary.done, OVERLOOK_S)
    turned = says["consent"] | granted(end)
    # The duty officer has vouched for the line as it was, and not for a train that comes after.
    as_it_was = no_departure & ~any_of(room.sections[s].just_occupied for s in end.end.sections)
    end.overlooking.when(
        (end.auxiliary.done | end.overlooking.was & ~end.overlook_limit.done & ~turned) & as_it_was
    )
    inside = room.sections[end.end.inside]
    end.vacant.when(
        Needs(inside.restored.was, Cause(CauseKind.LOCKED, "section", inside.name))
        & (
            end.overlooking.was & as_it_was
            | all_of(room.sections[name].vacant for name in end.end.sections)
        )
        & no_departure
        & (
            Needs(end.all_arrived.was & ~sent_off(end), about(end, CauseKind.NOT_ARRIVED))
            if end.end.semi_automatic
            else TRUE
        )
    )


def claiming(room: RelayRoom, end: EndRelays) -> None:
    says, hears = end.says, end.hears
    answered = hears["consent"] | hears["refusal"]
    answering = says["consent"].was | says["refusal"].was
    end.turn_accepted.when(
        end.turn_asked
        & Needs(end.heard, about(end, CauseKind.NO_LINK))
        & Needs(
            ~says["claim"].was & ~answered & ~hears["claim"] & ~answering,
            about(end, CauseKind.TURNING),
        )
        & (says["sending"].was | end.vacant)
    )
    says["claim"].when(end.turn_accepted & ~says["sending"].was | says["claim"].was & ~answered)
    at_first = room.station.known_empty if end.end.usual and not end.end.semi_automatic else FALSE
    says["sending"].when(
        granted(end) | (at_first | says["sending"].was) & ~says["consent"] & ~used(room, end)
    )
    expected = room.station.known_empty if not (end.end.usual or end.end.semi_automatic) else FALSE
    # A claim that will be refused must not put signals to red in front of the far end's train.
    end.receiving.when(
        (hears["sending"] | (expected | end.receiving.was) & ~says["claim"]) & ~says["sending"]
    )


def answering(room: RelayRoom, end: EndRelays) -> None:
    """An answer holds while the far end is not heard, for its claim may still stand."""
    says, hears = end.says, end.hears
    asked_anew = hears["claim"] & ~says["consent"].was & ~says["refusal"].was
    departing = any_of(route.accepted for route in end.routes)
    willing = end.willing.was if end.end.semi_automatic else TRUE
    end.may_yield.when(end.vacant & ~departing & ~says["claim"].was & willing)
    standing = hears["claim"] | ~end.heard
    says["consent"].when(asked_anew & end.may_yield | says["consent"].was & standing)
    says["refusal"].when(asked_anew & ~end.may_yield | says["refusal"].was & standing)


def first_signal(end: EndRelays) -> None:
    """The far end's exit signals follow ours (BL-1, BL-2)."""
    ahead = ahead_of_signal(end.first_signal)
    for word, value in zip(("open", "green", "diverging", "next_open", "dark"), ahead, strict=True):
        end.says[f"signal_{word}"].when(value)
    end.dark_ahead.when(end.hears["signal_dark"] | end.dark_ahead.was & ~end.heard)


def used(room: RelayRoom, end: EndRelays) -> Expr:
    """BL-4: a consent is good for one train."""
    if not end.end.semi_automatic:
        return FALSE
    past_signal = any_of(
        route.set.was & room.sections[route.signal.signal.into].just_occupied
        for route in end.routes
    )
    return past_signal | room.sections[end.end.sections[0]].just_occupied


def one_train(room: RelayRoom, end: EndRelays) -> None:
    """BL-4: consent, departure, arrival proved complete, and arrival given."""
    line = [room.sections[name] for name in end.end.sections]
    inside, consenting = room.sections[end.end.inside], end.says["consent"]
    end.consent_accepted.when(end.consent_asked & end.vacant)
    awaited = ~end.all_arrived.was
    end.willing.when(end.consent_accepted | end.willing.was & ~awaited & ~granted(end))
    # An artificial arrival leaves an unused consent with the far end, which may yet send on it.
    end.far_may_send.when(
        end.hears["sending"] | (end.far_may_send.was | consenting.was) & ~end.heard
    )
    end.left.when(awaited & (end.left.was | line[-1].just_occupied))
    end.came.when(awaited & (end.came.was | end.left.was & inside.just_occupied & ~line[0].steady))
    end.arrival_accepted.when(
        end.arrival_asked
        & Needs(awaited & end.came, about(end, CauseKind.NOT_ARRIVED))
        & all_of(section.vacant for section in line)
    )
    end.artificial.needs(
        Needs(awaited, Cause(CauseKind.NOT_ARRIVED, "section", end.end.sections[0], "none"))
    )
    end.all_arrived.when(
        (
            end.all_arrived.was
            | end.arrival_accepted
            | end.artificial.done
            | room.station.known_empty
        )
        & ~(consenting & ~consenting.was)
        & ~sent_off(end)
    )
