"""The shipped records, and how `aed init` brings a database up to date with them."""

VOCABULARIES = (
    "thesaurus.toml",
    "ions.toml",
    "substances.toml",
    "salts.toml",
    "properties.toml",
)
"""These alone hold descriptors, ions, substances and properties."""
FOUNDING_COLLECTION = (
    "citations/thermal-conductivity.toml",
    "citations/molten-nitrates.toml",
    "citations/data-center.toml",
    "citations/correlations.toml",
    "citations/brines-and-melts.toml",
    "correlations/water.toml",
    "correlations/laliberte.toml",
    "correlations/thermal-conductivity.toml",
    "correlations/sodium-chloride.toml",
    "correlations/pitzer.toml",
    "correlations/pitzer-under-pressure.toml",
    "correlations/pitzer-usgs.toml",
    "correlations/conductivities.toml",
    "correlations/electrical-conductivity.toml",
    "correlations/molten-nitrates.toml",
    "correlations/hot-sodium-chloride.toml",
    "correlations/compressed-brines.toml",
    "correlations/brine-conductivities.toml",
    "correlations/solubilities.toml",
    "correlations/surface-tension.toml",
    "correlations/seawater.toml",
    "correlations/nitrate-mixtures.toml",
    "correlations/molten-halides.toml",
    "correlations/evaluated.toml",
    "tables.toml",
    "evaluations.toml",
)
"""In the order of loading: a record may refer to those of its kind before it."""
