"""The tables, as the migrations make them. Users query the views instead."""

from aed.store.schema import bibliography, correlations, databank, history, registry
from aed.store.schema.columns import metadata

__all__ = ["bibliography", "correlations", "databank", "history", "metadata", "registry"]
