from .editing import build_model_file as build_model_file
from .formatting import format_value as format_value
from .model_file import model_to_toml as model_to_toml, read_toml as read_toml
from .parsing import load_toml as load_toml
from .recognition import is_model as is_model, is_scenario as is_scenario, is_study as is_study
from .scenario_file import read_scenario as read_scenario, scenario_to_toml as scenario_to_toml
from .study_file import StudyFile as StudyFile, read_study as read_study
