"""Writes a route table in the form that the file's suffix names."""

from pathlib import Path

from strilka.errors import InputError
from strilka.plan.model import Plan
from strilka.routes.model import RouteTable
from strilka.routes.tables.csvfile import write_csv
from strilka.routes.tables.jsonfile import write_json
from strilka.routes.tables.listing import Listings
from strilka.routes.tables.page import write_page
from strilka.textfile import write_whole


def write_table(path: Path, plan: Plan, table: RouteTable) -> None:
    match path.suffix.lower():
        case ".json":
            data = write_json(plan, table)
        case ".csv":
            data = write_csv(Listings(plan, table).whole())
        case ".html" | ".htm":
            data = write_page(plan.name, Listings(plan, table).separate())
        case ".xlsx":
            # openpyxl takes longer to load than most tables take to derive.
            from strilka.routes.tables.workbook import write_workbook

            data = write_workbook(plan.name, Listings(plan, table).separate())
        case _:
            raise InputError.of("end the name with .json, .csv, .xlsx or .html.", path)
    write_whole(path, data)
