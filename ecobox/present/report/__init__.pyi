from .rendering import render_template as render_template
from .scenario_chapter import TABLES_WITH_BANDS as TABLES_WITH_BANDS
from .web_report import write_report as write_report
from .yield_report import typeset_steps as typeset_steps, write_yield_report as write_yield_report
