"""The models: equations apart from their parameters. Each is one file, and is listed here.

A model with a `form` gives the formula for a record that holds only parameters. One that can
`assemble` puts correlations together from the stored ones when they are asked for.
"""

from aed.correlations.models import (
    additive,
    colligative,
    dominant,
    laliberte,
    magomedov,
    mccleskey,
    mixing,
    pitzer,
    predvoditelev,
    ratios,
    with_water,
)

MODELS = {
    module.MODEL.name: module.MODEL
    for module in (
        laliberte,
        with_water,
        pitzer,
        mccleskey,
        magomedov,
        predvoditelev,
        mixing,
        additive,
        dominant,
        colligative,
        ratios,
    )
}
