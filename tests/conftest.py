from functools import lru_cache

import pytest
from hypothesis import HealthCheck, settings

from strilka.logic.evaluators import compiled, dual, program

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _the_same_statements_are_compiled_once():
    """Compiling takes much of a short test. A real channel must not do this: it repairs by it."""
    remembered = lru_cache(maxsize=32)(program.compile_statements)
    with pytest.MonkeyPatch.context() as patch:
        for module in (compiled, dual):
            patch.setattr(module, "compile_statements", lambda lines: remembered(tuple(lines)))
        yield
