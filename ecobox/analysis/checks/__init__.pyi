from .check import check as check, list_findings as list_findings
from .findings import Finding as Finding
from .physiology import check_physiology as check_physiology
from .prebal import fit_trends as fit_trends
