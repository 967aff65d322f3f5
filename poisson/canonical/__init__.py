"""Poisson brackets and canonical perturbation theory (see docs/normal-forms.md)."""

from poisson.canonical.bracket import Bracket, SlopeBracket, is_canonical, poisson_bracket
from poisson.canonical.equilibrium.accuracy import PrecisionWarning
from poisson.canonical.equilibrium.conversions import (
    from_action_angle,
    from_complex,
    to_action_angle,
    to_complex,
)
from poisson.canonical.equilibrium.form import BirkhoffForm, birkhoff
from poisson.canonical.homological import AngleSolver, ResonanceError
from poisson.canonical.lie_series import LieSeries
from poisson.canonical.normal_form import NormalForm, normalize
from poisson.canonical.transform import LieTransform
from poisson.canonical.zeipel import ZeipelForm, von_zeipel

__all__ = [
    "AngleSolver",
    "BirkhoffForm",
    "Bracket",
    "LieSeries",
    "LieTransform",
    "NormalForm",
    "PrecisionWarning",
    "ResonanceError",
    "SlopeBracket",
    "ZeipelForm",
    "birkhoff",
    "from_action_angle",
    "from_complex",
    "is_canonical",
    "normalize",
    "poisson_bracket",
    "to_action_angle",
    "to_complex",
    "von_zeipel",
]
