from .balance import balance as balance
from .check import check as check
from .convert import convert as convert
from .diagram import diagram as diagram
from .estimate import estimate as estimate
from .explore import explore as explore
from .fit import fit as fit
from .inspect import inspect as inspect
from .merge import merge as merge
from .msy import msy as msy
from .network import network as network
from .new import new as new
from .repair import repair as repair
from .run import run as run
from .simulate import simulate as simulate
from .yields import curve as curve, pope as pope, two_species as two_species
