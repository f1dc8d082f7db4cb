"""Development of case reserves, for years whose history is lost."""

import numpy as np
from numpy.typing import ArrayLike

from xl_reserving.methods.arrays import Array, MethodError, aligned, require_positive


def ibnr_to_case(reported_cdf: ArrayLike, paid_cdf: ArrayLike) -> Array:
    """The share unreported over the share reported but unpaid."""
    reported_cdf, paid_cdf = aligned(reported_cdf=reported_cdf, paid_cdf=paid_cdf)
    ratios = _ratios(reported_cdf, paid_cdf)
    bad = np.isnan(ratios) & ~np.isnan(reported_cdf + paid_cdf)
    if bad.any():
        raise MethodError(
            f"paid factor {bad.argmax() + 1} is not above the reported one, "
            "so the patterns imply no case reserves"
        )
    return ratios


def case_development(
    paid: ArrayLike, reported: ArrayLike, paid_cdf: ArrayLike, reported_cdf: ArrayLike
) -> Array:
    """Reported losses plus IBNR in proportion to case reserves; blank where there is no ratio."""
    paid, reported, paid_cdf, reported_cdf = aligned(
        paid=paid, reported=reported, paid_cdf=paid_cdf, reported_cdf=reported_cdf
    )
    return reported + (reported - paid) * _ratios(reported_cdf, paid_cdf)


def _ratios(reported_cdf: Array, paid_cdf: Array) -> Array:
    require_positive(reported_cdf, "reported_cdf")
    require_positive(paid_cdf, "paid_cdf")
    unreported, unpaid = 1 - 1 / reported_cdf, 1 - 1 / paid_cdf
    ratios = unreported / np.where(unpaid == unreported, 1.0, unpaid - unreported)
    return np.where((unpaid <= unreported) & (unreported != 0), np.nan, ratios)
