import random
from itertools import product

import pytest

from strilka.drawing.spacing import Gap, space


@pytest.mark.parametrize("seed", range(40))
def test_it_finds_the_cheapest_places_that_a_full_search_does(seed):
    chance = random.Random(seed)
    pairs = [(chance.randrange(after), after) for after in range(1, 5)]
    pairs += [sorted(chance.sample(range(5), 2)) for _ in range(3)]
    name = chance.sample(range(5), 5)
    gaps = [Gap(name[a], name[b], chance.randint(0, 1), chance.randint(0, 5)) for a, b in pairs]

    def allowed(places):
        return all(places[gap.after] - places[gap.before] >= gap.least for gap in gaps)

    def cost(places):
        return sum((places[gap.after] - places[gap.before]) * gap.weight for gap in gaps)

    found = space(5, gaps)
    assert allowed(found)
    assert cost(found) == min(map(cost, filter(allowed, product(range(5), repeat=5))))
