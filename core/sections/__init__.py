"""A `Section` for each analysis. Exports loop over `SECTIONS`, and name none."""

from .clusters import ClustersSection
from .comparison import (
    ComparisonSection,
    ComponentSearchSection,
    FormsSection,
    SensitivitySection,
    ValidationSection,
)
from .delays import DelaysSection
from .fits import BootstrapSection, FitsSection
from .forecast import ForecastSection
from .risk import RiskSection
from .section import Section
from .simulation import SimulationSection
from .study import DataSection, WeightsSection

SECTIONS: list[type[Section]] = [
    DataSection,
    WeightsSection,
    FitsSection,
    BootstrapSection,
    ComparisonSection,
    FormsSection,
    SensitivitySection,
    ValidationSection,
    ComponentSearchSection,
    ForecastSection,
    DelaysSection,
    RiskSection,
    ClustersSection,
    SimulationSection,
]
"""In the order of the report."""
ANALYSED = (DataSection, WeightsSection, FitsSection, ValidationSection)
"""Those whose columns are in the areas that `analyse` gives."""
