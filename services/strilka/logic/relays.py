"""Every kind of relay, and what it means when it is up. The templates give the equations."""

from strilka.logic.circuit import Circuit, Shelf
from strilka.logic.expr import FALSE, Expr
from strilka.logic.passages import Passage
from strilka.plan.aspects import Aspect, Lamp
from strilka.plan.lines import Outlook
from strilka.plan.model import (
    LineEnd,
    PointId,
    Position,
    Section,
    SectionId,
    SectionKind,
    Signal,
    SignalId,
)
from strilka.routes.model import Route, RouteKind

_DUMMY_SECTION = ("on", "off", "clear")
_DUMMY_POINT = ("on", "off", "plus", "minus")
_WORD = {Position.PLUS: "plus", Position.MINUS: "minus"}


FAR_WORDS = (
    "claim", "consent", "refusal", "sending",
    "signal_open", "signal_green", "signal_diverging", "signal_next_open", "signal_dark",
)  # fmt: skip
"""What the two ends of a line tell each other."""


class Switch:
    """A latch with a command to put it on, and one to put it off."""

    def __init__(self, shelf: Shelf, role: str, on: str, off: str) -> None:
        self.on = shelf.relay(role)
        self.on_asked = shelf.input(f"{on}_asked")
        self.off_asked = shelf.input(f"{off}_asked")
        self.on_accepted = shelf.relay(f"{on}_accepted")


class Duty:
    """A responsible command for one object (DC-4)."""

    def __init__(self, station: "StationRelays", shelf: Shelf, role: str) -> None:
        self.named = shelf.input(f"{role}_named")
        """It is the one being prepared in this cycle, or the prepared one being confirmed."""
        self.possible = shelf.relay(f"{role}_possible")
        self.done: Expr = station.confirm_accepted & self.possible
        station.duties.append(self)

    def needs(self, condition: Expr) -> None:
        self.possible.when(self.named & condition)


class StationRelays:
    def __init__(self, circuit: Circuit) -> None:
        shelf = circuit.shelf("station")
        self.live = shelf.input("live")
        """The object controller is heard, and has not let its outputs lapse."""
        self.known_empty = shelf.input("known_empty")
        """Only in the first cycle, and only on a simulated railway that has just been made."""
        self.keep_closed = shelf.input("keep_closed")
        """The route asked for in this cycle is to be locked, but its signal left closed."""
        self.prepare_asked = shelf.input("prepare_asked")
        self.confirm_asked = shelf.input("confirm_asked")
        self.prepare_accepted = shelf.relay("prepare_accepted")
        self.confirm_accepted = shelf.relay("confirm_accepted")
        self.prepared = shelf.relay("prepared")
        """A responsible command waits for its second step."""
        self.ripe = shelf.timer("ripe")
        self.too_late = shelf.timer("too_late")
        self.duties: list[Duty] = []
        self.for_duty = shelf.relay("for_duty")
        self.supply_asked = {w: shelf.input(f"{w}_asked") for w in ("day", "night", "blackout")}
        self.supply = {word: shelf.relay(word) for word in ("night", "blackout")}


class SectionRelays:
    def __init__(self, circuit: Circuit, section: Section, station: StationRelays) -> None:
        shelf = circuit.shelf("section", section.name)
        self.section = section
        self.name = section.name
        self.passages: list[PassageRelays] = []
        self.neighbours: list[SectionRelays] = []
        self.detected_clear = shelf.input("clear")
        self.detected = shelf.input("reported")
        """There is a fresh report, be it clear or occupied."""
        self.clear: Expr = self.detected_clear
        self.reported: Expr = self.detected
        self.was_clear: Expr = self.detected_clear.was
        """These three are what the logic goes by: the detection, or the dummy's entry."""
        self.in_station = section.kind is not SectionKind.BLOCK
        if self.in_station:
            self.blocked = Switch(shelf, "blocked", "block", "unblock")
            self.dummy = {word: Duty(station, shelf, f"dummy_{word}") for word in _DUMMY_SECTION}
            self.on_dummy = shelf.relay("on_dummy")
            self.entered_clear = shelf.relay("entered_clear")
            self.clear = self.reads_clear = shelf.relay("reads_clear")
            self.reported = self.reads = shelf.relay("reads")
            self.was_clear = self.reads_clear.was
        self.fenced = (
            Switch(shelf, "fenced", "fence", "unfence")
            if section.kind is SectionKind.TRACK
            else None
        )
        self.reset = Duty(station, shelf, "reset") if section.counts_axles else None
        self.resetting = shelf.relay("resetting")
        self.reset_delay = shelf.timer("reset_delay")
        self.usable = shelf.relay("usable")
        """Not blocked, fenced or being released, and with no point under local control."""
        self.named = shelf.input("named")
        """It is named in the artificial release that is being prepared."""
        self.occupied = shelf.relay("occupied")
        """It is reported occupied. A section with no report is neither this nor clear."""
        self.just_occupied = shelf.relay("just_occupied")
        self.clear_delay = shelf.timer("clear_delay")
        self.steady = shelf.relay("steady")
        """Clear for longer than a loss of shunt lasts."""
        self.vacant = shelf.relay("vacant")
        """As `steady`, but able to say why not."""
        self.restored = shelf.relay("restored")
        """It has been released since the cold start."""
        self.held = shelf.relay("held")
        self.locked = shelf.relay("locked")
        self.available = shelf.relay("available")
        self.entered = shelf.relay("entered")
        """The movement has come onto it, in the right order."""
        self.passed = shelf.relay("passed")
        """And has gone on into the next."""
        self.turned_back = shelf.relay("turned_back")
        """The shunt that holds it has reversed, and will come no further (RT-15)."""
        self.selected = shelf.relay("selected")
        self.releasing = shelf.relay("releasing")
        self.release_delay = shelf.timer("release_delay")


class PointRelays:
    def __init__(self, circuit: Circuit, name: PointId, section: SectionRelays) -> None:
        shelf = circuit.shelf("point", name)
        self.name = name
        self.section = section
        self.contact = {lie: shelf.input(f"{word}_contact") for lie, word in _WORD.items()}
        self.throw_asked = {lie: shelf.input(f"{word}_asked") for lie, word in _WORD.items()}
        self.acknowledge_asked = shelf.input("acknowledge_asked")
        self.throw_accepted = shelf.relay("throw_accepted")
        self.shows = {lie: shelf.relay(f"shows_{word}") for lie, word in _WORD.items()}
        self.settled = shelf.relay("settled")
        """Before this cycle's command, it is detected where it was last sent."""
        self.can_lie = {lie: shelf.relay(f"can_lie_{word}") for lie, word in _WORD.items()}
        self.lies = {lie: shelf.relay(f"lies_{word}") for lie, word in _WORD.items()}
        """It is detected there, was sent there, and its motor is off."""
        self.blocked = Switch(shelf, "blocked", "block", "unblock")
        self.trailed = shelf.relay("trailed")


class PairRelays:
    """What moves as one: a crossover's two points, or a single point."""

    def __init__(self, circuit: Circuit, points: list[PointRelays], station: StationRelays) -> None:
        shelf = circuit.shelf("pair", points[0].name)
        self.points = points
        self.routes: dict[Position, list[RouteRelays]] = {lie: [] for lie in Position}
        self.passages: dict[Position, list[PassageRelays]] = {lie: [] for lie in Position}
        self.held = {lie: shelf.relay(f"held_{word}") for lie, word in _WORD.items()}
        self.receptions: list[RouteRelays] = []
        """Those onto a track that these points lead to from its far end (RT-5)."""
        self.local = Switch(shelf, "local", "give", "take")
        self.local_asked = {lie: shelf.input(f"local_{word}_asked") for lie, word in _WORD.items()}
        self.local_accepted = shelf.relay("local_accepted")
        self.auxiliary = {lie: Duty(station, shelf, f"force_{word}") for lie, word in _WORD.items()}
        self.dummy = {word: Duty(station, shelf, f"dummy_{word}") for word in _DUMMY_POINT}
        self.on_dummy = shelf.relay("on_dummy")
        self.entered = {lie: shelf.relay(f"entered_{word}") for lie, word in _WORD.items()}
        self.entry_unused = shelf.relay("entry_unused")
        """No route has been accepted on the strength of the dummy's entry."""
        self.free = shelf.relay("free")
        """It could move, if its sections were clear."""
        self.may_move = shelf.relay("may_move")
        self.start = {lie: shelf.relay(f"start_{word}") for lie, word in _WORD.items()}
        self.known = shelf.relay("known")
        """`sent_minus` means something: it is down after a cold start or a failed throw."""
        self.sent_minus = shelf.relay("sent_minus")
        self.moving = shelf.relay("moving")
        self.drive = {lie: shelf.relay(f"drive_{word}") for lie, word in _WORD.items()}
        self.cut_off = shelf.timer("cut_off")
        self.failed = shelf.relay("failed")
        self.turn_back = shelf.relay("turn_back")
        self.returning = shelf.relay("returning")
        self.stuck = shelf.relay("stuck")
        """The alarm that a throw failed."""


class PassageRelays:
    def __init__(self, circuit: Circuit, passage: Passage, section: SectionRelays) -> None:
        shelf = circuit.shelf("passage", f"{passage.section}#{len(section.passages) + 1}")
        self.passage = passage
        self.section = section
        self.routes: list[RouteRelays] = []
        self.earlier: list[PassageRelays] = []
        """The passages that come just before this one in any route."""
        self.locked = shelf.relay("locked")


class SignalRelays:
    def __init__(self, circuit: Circuit, signal: Signal) -> None:
        shelf = circuit.shelf("signal", signal.name)
        self.signal = signal
        self.name = signal.name
        self.routes: list[RouteRelays] = []
        self.arriving: list[RouteRelays] = []
        """The train routes that end here."""
        self.lamp = {
            lamp: shelf.input(f"{lamp.name.lower()}_lamp") for lamp in Lamp if lamp is not Lamp.BLUE
        }
        self.blocked = Switch(shelf, "blocked", "block", "unblock")
        self.cancel_asked = shelf.input("cancel_asked")
        self.open_asked = shelf.input("open_asked")
        self.cancel_accepted = shelf.relay("cancel_accepted")
        self.open_accepted = shelf.relay("open_accepted")
        self.set = shelf.relay("set")
        self.full = shelf.relay("full")
        """Its route is fully locked (RT-12)."""
        self.taken = shelf.relay("taken")
        """A movement has passed it, from the approach section into the first."""
        self.following = shelf.relay("following")
        """A shunt is passing it, and it stays open meanwhile."""
        self.cancelling = shelf.relay("cancelling")
        self.short_delay = shelf.timer("short_delay")
        self.long_delay = {kind: shelf.timer(f"{kind}_delay") for kind in RouteKind}
        self.wanted = shelf.relay("wanted")
        """It has been told to open."""
        self.waiting = shelf.relay("waiting")
        self.permits = {kind: shelf.relay(f"permits_{kind}") for kind in RouteKind}
        """But for its lamps, it is open for this kind of movement."""
        self.diverging = shelf.relay("diverging")
        self.slow = shelf.relay("slow")
        """Its aspect is one of the two-yellow ones."""
        self.firm = shelf.relay("firm")
        """It is open to a train, whatever the next signal shows."""
        self.next_open = shelf.relay("next_open")
        self.next_diverging = shelf.relay("next_diverging")
        self.short_of_green = shelf.relay("short_of_green")
        """It follows four-aspect block, and fewer than three blocks are clear."""
        self.shows = {aspect: shelf.relay(f"shows_{aspect.name.lower()}") for aspect in Aspect}
        self.open = shelf.relay("open")
        """It shows a proceed aspect, or white. Calling-on is neither."""
        self.stripe = shelf.relay("stripe")
        self.green_code = shelf.relay("green_code")
        """The cab code in rear of it is green (OB-1)."""
        self.dark = shelf.relay("dark")
        """It is closed, and cannot show red (BL-2)."""
        self.calling_limit = shelf.timer("calling_limit")


class EndRelays:
    """One end of a line between two station limits."""

    def __init__(self, circuit: Circuit, end: LineEnd, station: StationRelays) -> None:
        self.shelf = shelf = circuit.shelf("end", end.name)
        self.end = end
        self.routes: list[RouteRelays] = []
        """The departures onto it."""
        self.escorts: dict[SignalId, Expr] = {}
        """Under moving block, the block centre's word for each signal that leads onto it."""
        self.first_signal: SignalRelays | None = None
        """The first that a train from the far end meets."""
        self.says = {word: shelf.relay(word) for word in FAR_WORDS}
        self.heard: Expr
        self.hears: dict[str, Expr]
        """What the far end says. It may be late, and all is down while it is not heard."""
        self.turn_asked = shelf.input("turn_asked")
        self.turn_accepted = shelf.relay("turn_accepted")
        self.receiving = shelf.relay("receiving")
        self.dark_ahead = shelf.relay("dark_ahead")
        """When the far end was last heard, its first signal could not show red (BL-2)."""
        self.vacant = shelf.relay("vacant")
        self.may_yield = shelf.relay("may_yield")
        self.auxiliary = Duty(station, shelf, "auxiliary")
        self.overlooking = shelf.relay("overlooking")
        """An occupied section of the line is, for one turn, taken to be falsely so."""
        self.overlook_limit = shelf.timer("overlook_limit")
        if end.semi_automatic:
            self.consent_asked = shelf.input("consent_asked")
            self.consent_accepted = shelf.relay("consent_accepted")
            self.willing = shelf.relay("willing")
            self.arrival_asked = shelf.input("arrival_asked")
            self.arrival_accepted = shelf.relay("arrival_accepted")
            self.artificial = Duty(station, shelf, "artificial")
            self.all_arrived = shelf.relay("all_arrived")
            """Every train that this end has consented to has been given as arrived."""
            self.far_may_send = shelf.relay("far_may_send")
            """When it was last heard, the far end held a consent that it had not used."""
            self.left = shelf.relay("left")
            self.came = shelf.relay("came")


class CodeRelays:
    """The cab code in one section, for a train that runs towards a neighbour (OB-1)."""

    def __init__(self, circuit: Circuit, section: SectionId, toward: SectionId) -> None:
        # No name holds a tab, so the two can always be told apart again.
        shelf = circuit.shelf("code", f"{section}\t{toward}")
        self.fed = shelf.relay("fed")
        self.yellow = shelf.relay("yellow")
        """It is yellow, or better."""
        self.green = shelf.relay("green")


class RouteRelays:
    def __init__(
        self, circuit: Circuit, route: Route, signal: SignalRelays, station: StationRelays
    ) -> None:
        shelf = circuit.shelf("route", route.id)
        self.route = route
        self.signal = signal
        self.passages: list[PassageRelays] = []
        self.berth: SectionId | None = None
        self.line: Outlook | None = None
        self.end: EndRelays | None = None
        """For a departure onto a line between two limits."""
        self.inward = False
        """Its signal stands out on that line, and leads towards this station."""
        self.escorted: Expr = FALSE
        """The next train at its signal is enforcing an authority for its line (BL-6)."""
        self.calling_on = Duty(station, shelf, "call") if route.kind is RouteKind.TRAIN else None
        self.asked = shelf.input("asked")
        self.usable = shelf.relay("usable")
        """Nothing in it is blocked, fenced or being released, and the line runs its way."""
        self.lockable = shelf.relay("lockable")
        """As well, nothing hostile is set."""
        self.accepted = shelf.relay("accepted")
        self.set = shelf.relay("set")
        """It is locked from end to end."""
        self.active = shelf.relay("active")
        """Its last section is still locked."""
        self.undisturbed = shelf.relay("undisturbed")
        """It is set, and nothing has come onto it."""
        self.dropped = shelf.relay("dropped")
        self.clear = shelf.relay("clear")
        self.intact = shelf.relay("intact")
        self.lying = shelf.relay("lying")
        self.ready = shelf.relay("ready")
        self.admitted = shelf.relay("admitted")
        """Its signal is open to a train, or a train has passed it so."""
        self.short_of = {code: shelf.relay(f"short_of_{code}") for code in ("yellow", "green")}
