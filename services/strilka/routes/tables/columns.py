"""The columns of a route table, and the words by which people head and fill them."""

import re
from collections.abc import Mapping
from enum import StrEnum
from typing import TypeVar

from strilka.names import fold
from strilka.routes.model import RouteKind

VERSION = 1
T = TypeVar("T")


class Column(StrEnum):
    NUMBER = "number"
    ID = "id"
    KIND = "kind"
    FROM = "from"
    TO = "to"
    MAIN = "main"
    SECTIONS = "sections"
    POINTS = "points"
    FLANK = "flank"
    END_SIGNAL = "end_signal"
    SIGNALS_ALONE = "signals_alone"
    DIFFERS = "differs"
    NEXT_CLOSED = "next_closed"
    NEXT_STRAIGHT = "next_straight"
    NEXT_DIVERGING = "next_diverging"
    ONE_BLOCK = "one_block_clear"
    TWO_BLOCKS = "two_blocks_clear"
    THREE_BLOCKS = "three_blocks_clear"
    HOSTILE = "hostile"
    VERSION = "version"

    @property
    def label(self) -> str:
        return self.replace("_", " ")


REQUIRED = (Column.FROM, Column.TO, Column.SECTIONS, Column.POINTS)
NEXT_SIGNAL = (Column.NEXT_CLOSED, Column.NEXT_STRAIGHT, Column.NEXT_DIVERGING)
BLOCKS = (Column.ONE_BLOCK, Column.TWO_BLOCKS, Column.THREE_BLOCKS)
ASPECTS = NEXT_SIGNAL + BLOCKS


def word(text: str) -> str:
    """A heading or a keyword, whatever its case, spacing, punctuation and look-alike letters."""
    return re.sub(r"[\W_]+", "", fold(text)) or fold(text.strip())


def _by_word(spellings: Mapping[T, str]) -> dict[str, T]:
    return {word(each): value for value, words in spellings.items() for each in words.split("|")}


HEADINGS = {word(column): column for column in Column} | _by_word(
    {
        Column.NUMBER: "no|#|route no|route number|номер|№ з/п|№ п/п|№ маршруту|номер маршруту",
        Column.ID: "route|route id|name|route name|маршрут|назва|назва маршруту|ідентифікатор",
        Column.KIND: "type|вид|тип|рід|категорія|вид маршруту|тип маршруту",
        Column.FROM: "start|signal|start signal|from signal|від|з|звідки|початок|світлофор|сигнал",
        Column.TO: "end|destination|до|на|куди|кінець",
        Column.MAIN: "main route|основний|головний",
        Column.SECTIONS: "section|track sections|секції|ділянки|секції маршруту|ізольовані ділянки",
        Column.POINTS: "point|switches|стрілки|ходові стрілки|положення стрілок",
        Column.FLANK: "flanks|flank points|flank protection|охоронні|охоронні стрілки",
        Column.END_SIGNAL: "next signal|кінцевий світлофор|наступний світлофор",
        Column.SIGNALS_ALONE: "лише світлофори",
        Column.DIFFERS: "визначальні стрілки",
        Column.HOSTILE: "hostile routes|hostility|conflicts|ворожі|ворожі маршрути|ворожість",
        Column.VERSION: "версія",
    }
)
KINDS = _by_word(
    {
        RouteKind.TRAIN: "train|reception|departure|поїзний|поїзд|приймання|відправлення",
        RouteKind.SHUNT: "shunt|shunting|маневровий|маневри",
    }
)
MAINS = _by_word(
    {
        True: "yes|y|true|1|+|x|main|так|істина|истина|основний",
        False: "no|n|false|0|-|variant|ні|хибність|ложь|варіант|варіантний",
    }
)
CAPTIONS = _by_word(
    {
        (Column.KIND, "shunt"): "shunt|shunts|shunt routes|маневрові|маневрові маршрути",
        (Column.KIND, "train"): "train routes|поїзні|поїзні маршрути",
        (Column.MAIN, "yes"): "main routes|основні|основні маршрути",
        (Column.MAIN, "no"): "variants|variant routes|варіантні|варіантні маршрути",
    }
)
"""What the name of a sheet, or a caption, says of the routes under it."""
