from strilka.bus.reference import topic_reference
from support import ROOT


def test_the_topic_reference_is_current():
    written = (ROOT / "docs" / "topics.md").read_text(encoding="utf-8")
    assert written == topic_reference(), "Run `make proto`."
