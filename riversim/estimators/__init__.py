"""Field data to estimates.

Each function takes plain numbers or sequences and returns an `Estimate`, or a list of them. Impossible input raises
`riversim.errors.InputError`; data that are possible but hold no estimate give a refusal, with the reason in its flags.
"""

from riversim.estimators.age_structure import age_length_key, age_split
from riversim.estimators.allometry import fecundity, length_weight
from riversim.estimators.catch_at_age import catch_curve, chapman_robson
from riversim.estimators.closed_models import chao_mh, chao_mt, chao_mth, darroch_mt, m0
from riversim.estimators.cohort_production import production, production_integral
from riversim.estimators.distance_sampling import redd_distance
from riversim.estimators.extrapolation import quadrats, section_total, trapezoids
from riversim.estimators.fishing_mortality import exploitation, split_mortality
from riversim.estimators.flow_relation import flow_response
from riversim.estimators.growth_curves import seasonal_growth, von_bertalanffy
from riversim.estimators.hilborn import movement
from riversim.estimators.incubation import emergence
from riversim.estimators.indices import net_export, qsd, weir_efficiency, yct_index
from riversim.estimators.multiple_census import schnabel, schumacher_eschmeyer
from riversim.estimators.petersen import chapman, efficiency_curve
from riversim.estimators.removal import carle_strub, two_pass, zippin
from riversim.estimators.result import Estimate
from riversim.estimators.single_pass_models import single_pass, single_pass_units
from riversim.estimators.stock_recruit import beverton_holt, ricker
from riversim.estimators.survival_rates import abundance_survival, tag_survival, two_release_survival
from riversim.estimators.trends import logistic_curve, logistic_trend, trend

__all__ = [
    "Estimate",
    "abundance_survival",
    "age_length_key",
    "age_split",
    "beverton_holt",
    "carle_strub",
    "catch_curve",
    "chao_mh",
    "chao_mt",
    "chao_mth",
    "chapman",
    "chapman_robson",
    "darroch_mt",
    "efficiency_curve",
    "emergence",
    "exploitation",
    "fecundity",
    "flow_response",
    "length_weight",
    "logistic_curve",
    "logistic_trend",
    "m0",
    "movement",
    "net_export",
    "production",
    "production_integral",
    "qsd",
    "quadrats",
    "redd_distance",
    "ricker",
    "schnabel",
    "schumacher_eschmeyer",
    "seasonal_growth",
    "section_total",
    "single_pass",
    "single_pass_units",
    "split_mortality",
    "tag_survival",
    "trapezoids",
    "trend",
    "two_pass",
    "two_release_survival",
    "von_bertalanffy",
    "weir_efficiency",
    "yct_index",
    "zippin",
]
