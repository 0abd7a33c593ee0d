"""Every kind of relay, and what it means when it is up. The templates give the equations."""

from strilka.logic.circuit import Circuit
from strilka.logic.lines import Outlook
from strilka.logic.passages import Passage
from strilka.plan.aspects import Aspect, Lamp
from strilka.plan.model import PointId, Position, Section, SectionId, Signal
from strilka.routes.model import Route, RouteKind

_WORD = {Position.PLUS: "plus", Position.MINUS: "minus"}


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


class SectionRelays:
    def __init__(self, circuit: Circuit, section: Section) -> None:
        shelf = circuit.shelf("section", section.name)
        self.section = section
        self.name = section.name
        self.passages: list[PassageRelays] = []
        self.clear = shelf.input("clear")
        self.reported = shelf.input("reported")
        """There is a fresh report, be it clear or occupied."""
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
        self.block_asked = shelf.input("block_asked")
        self.unblock_asked = shelf.input("unblock_asked")
        self.acknowledge_asked = shelf.input("acknowledge_asked")
        self.throw_accepted = shelf.relay("throw_accepted")
        self.shows = {lie: shelf.relay(f"shows_{word}") for lie, word in _WORD.items()}
        self.settled = shelf.relay("settled")
        """Before this cycle's command, it is detected where it was last sent."""
        self.can_lie = {lie: shelf.relay(f"can_lie_{word}") for lie, word in _WORD.items()}
        self.lies = {lie: shelf.relay(f"lies_{word}") for lie, word in _WORD.items()}
        """It is detected there, was sent there, and its motor is off."""
        self.blocked = shelf.relay("blocked")
        self.trailed = shelf.relay("trailed")


class PairRelays:
    """What moves as one: a crossover's two points, or a single point."""

    def __init__(self, circuit: Circuit, points: list[PointRelays]) -> None:
        shelf = circuit.shelf("pair", points[0].name)
        self.points = points
        self.routes: dict[Position, list[RouteRelays]] = {lie: [] for lie in Position}
        self.passages: dict[Position, list[PassageRelays]] = {lie: [] for lie in Position}
        self.held = {lie: shelf.relay(f"held_{word}") for lie, word in _WORD.items()}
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
            lamp: shelf.input(f"{lamp.name.lower()}_lamp")
            for lamp in (Lamp.YELLOW, Lamp.LOWER_YELLOW, Lamp.GREEN, Lamp.WHITE)
        }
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


class DirectionRelays:
    """One of the two directions of a line between two stations."""

    def __init__(self, circuit: Circuit, name: str, sections: list[SectionRelays]) -> None:
        shelf = circuit.shelf("line", name)
        self.sections = sections
        self.routes: list[RouteRelays] = []
        self.may_take = shelf.relay("may_take")
        self.taking = shelf.relay("taking")
        self.set = shelf.relay("set")


class RouteRelays:
    def __init__(self, circuit: Circuit, route: Route, signal: SignalRelays) -> None:
        shelf = circuit.shelf("route", route.id)
        self.route = route
        self.signal = signal
        self.passages: list[PassageRelays] = []
        self.berth: SectionId | None = None
        self.line: Outlook | None = None
        self.direction: DirectionRelays | None = None
        self.asked = shelf.input("asked")
        self.accepted = shelf.relay("accepted")
        self.set = shelf.relay("set")
        """It is locked from end to end."""
        self.active = shelf.relay("active")
        """Its last section is still locked."""
        self.undisturbed = shelf.relay("undisturbed")
        """It is set, and nothing has come onto it."""
        self.dropped = shelf.relay("dropped")
        self.clear = shelf.relay("clear")
        self.ready = shelf.relay("ready")
