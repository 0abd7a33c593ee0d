"""One simulated railway under several stations."""

import pytest

from strilka import wire
from strilka.bus.lamps import ASPECT_BITS, LAMP_BITS
from strilka.bus.link import Link
from strilka.bus.roster import Roster
from strilka.bus.topics import DRIVE, FEEDBACK, RAILS
from strilka.plan.aspects import Aspect, Lamp
from strilka_hil.network import StandInSigner
from strilka_hil.simulator.service import Simulator
from support import site_of

GREEN = ASPECT_BITS[Aspect.GREEN][0]


class Cables:
    """Each station's object controller, worked by hand."""

    def __init__(self):
        sites = Roster(site_of("demo")).stations
        self.now_ms = 10_000
        self.simulator = Simulator(*(self.link(site, "simulator", 1) for site in sites))
        self.links = {site.station: self.link(site, "object-controller", 2) for site in sites}
        self.heard = {}
        self.tick()
        for station in self.links:
            self.drive(station, valid_ms=0)
        self.tick(300)

    def link(self, site, name, incarnation):
        return Link(site, name, StandInSigner(name), incarnation)

    def tick(self, after_ms=1):
        """Returns the stations to which a report went."""
        self.now_ms += after_ms
        told = set()
        for address, payload in self.simulator.tick(self.now_ms):
            for station, link in self.links.items():
                heard = link.inspect(payload)
                if heard and heard.topic in (RAILS, FEEDBACK):
                    link.open(address, payload, self.now_ms)
                    self.heard[station, heard.topic] = getattr(heard.letter, heard.topic.body)
                    told.add(station)
        return told

    def drive(self, station, *green, valid_ms=1000, lamps=GREEN, **more):
        epochs = [self.heard[station, FEEDBACK].epoch]
        command = wire.DeviceCommand(valid_ms=valid_ms, epochs=epochs, **more)
        for signal in green:
            command.signals.add(signal=signal, steady=lamps)
        self.simulator.receive(*self.links[station].seal(DRIVE, command, self.now_ms), self.now_ms)
        return self.tick()

    def open_signals(self):
        signals = self.simulator.railway.ground.signals
        return {name for name, head in signals.items() if head.aspect.is_open}


@pytest.fixture
def cables():
    return Cables()


def test_each_station_hears_of_its_own_objects(cables):
    for station, link in cables.links.items():
        plan, feedback = link.site.plan, cables.heard[station, FEEDBACK]
        assert {each.section for each in cables.heard[station, RAILS].receivers} == {*plan.sections}
        assert [each.point for each in feedback.points] == [*plan.points]
        assert [each.signal for each in feedback.signals] == [*plan.signals]


def test_a_change_is_told_only_where_it_belongs(cables):
    assert cables.drive("ternova", "ЧТ") == {"ternova"}
    cables.simulator.railway.shunt("Ч2Б", True)
    assert cables.tick() == {"verbova", "kalynova"}


def test_a_station_works_nothing_of_anothers(cables):
    code = wire.CodeCommand(section="2ПВ", toward="1-7СП", code=wire.Code.CODE_GREEN)
    motor = wire.MotorCommand(point="11", drive=wire.Drive.DRIVE_MINUS)
    cables.drive("ternova", "ЧТ", "ЧВ", "1К", codes=[code], motors=[motor])
    assert cables.open_signals() == {"ЧТ"}
    assert not cables.simulator.state().codes
    assert not cables.simulator.railway.ground.points["11"].moving


def test_a_lapse_drops_one_stations_outputs_alone(cables):
    """SY-2, SG-4, OB-1."""
    night, day = wire.Supply.SUPPLY_NIGHT, wire.Supply.SUPPLY_UNSPECIFIED
    kept = wire.CodeCommand(section="ЧЗ", toward="4СП", code=wire.Code.CODE_GREEN)
    lost = wire.CodeCommand(section="4Б", toward="ЧПТ", code=wire.Code.CODE_GREEN)
    cables.drive("verbova", "ЧВ", codes=[kept], supply=night)
    cables.drive("ternova", "ЧТ", codes=[lost], supply=night, valid_ms=100)
    state = cables.simulator.state()
    assert (list(state.codes), list(state.supplies)) == ([kept, lost], [night, day, night])
    cables.tick(150)
    state = cables.simulator.state()
    assert (list(state.codes), list(state.supplies)) == ([kept], [night, day, day])
    assert cables.open_signals() == {"ЧВ"}
    assert [cables.heard[station, FEEDBACK].epoch for station in cables.links] == [1, 1, 2]


def test_a_lamp_burns_on_its_reserve_and_the_stripe_is_no_part_of_the_aspect(cables):
    """SG-1, SG-3."""
    lamps = ASPECT_BITS[Aspect.TWO_YELLOWS][0] + LAMP_BITS[Lamp.STRIPE]
    railway = cables.simulator.railway
    railway.fault_signal("НК", "yellow-main")
    cables.drive("kalynova", "НК", lamps=lamps)
    told = next(each for each in cables.heard["kalynova", FEEDBACK].signals if each.signal == "НК")
    assert (told.steady, told.on_reserve) == (lamps, LAMP_BITS[Lamp.YELLOW])
    assert told.proved & lamps == lamps
    assert list(cables.simulator.state().stripes) == ["НК"]
    railway.fault_signal("НК", "stripe")
    cables.tick()
    assert not cables.simulator.state().stripes
    assert railway.ground.signals["НК"].aspect is Aspect.TWO_YELLOWS
