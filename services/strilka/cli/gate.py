"""Lets only proved logic run."""

from strilka.bus.site import Site
from strilka.runtime.folder import DataFolder


def admit(site: Site, folder: DataFolder) -> str:
    """The hash of the site's logic. The place for `strilka.cli.prove.require_proof`."""
    return ""
