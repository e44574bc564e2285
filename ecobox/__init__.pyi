from . import estimators as estimators, yields as yields
from .analysis.checks import check as check
from .analysis.merging import merge as merge
from .analysis.network import Network as Network, network as network
from .analysis.repair import Repair as Repair, repair as repair
from .dynamics.comparison import Comparison as Comparison, compare as compare
from .dynamics.ensemble import Ensemble as Ensemble, sample as sample
from .dynamics.fitting import Fit as Fit, fit as fit
from .dynamics.reference_points import ReferencePoints as ReferencePoints, msy as msy
from .dynamics.run import Run as Run, simulate as simulate
from .errors import (
    EcoboxError as EcoboxError,
    EcoboxWarning as EcoboxWarning,
    InputWarning as InputWarning,
    RangeWarning as RangeWarning,
    SimulationWarning as SimulationWarning,
)
from .io.data_files import load_data as load_data
from .io.examples import example_path as example_path
from .io.formats import load as load
from .io.saving import save as save
from .io.scenarios import load_scenario as load_scenario
from .io.time_series import load_series as load_series
from .massbalance import FoodWeb as FoodWeb, balance as balance, to_ecopath as to_ecopath
from .model import (
    Fleet as Fleet,
    Group as Group,
    Model as Model,
    Scenario as Scenario,
    Stanzas as Stanzas,
    Value as Value,
)
from .present.diagram import Diagram as Diagram, diagram as diagram
from .present.plots import Plot as Plot, plot as plot
from .present.report import write_report as write_report

__version__: str
