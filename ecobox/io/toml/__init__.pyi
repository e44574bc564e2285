from .editing import edited_toml as edited_toml
from .model_file import (
    model_to_toml as model_to_toml,
    read_toml as read_toml,
    toml_value as toml_value,
)
from .scenario_file import (
    is_scenario as is_scenario,
    read_scenario as read_scenario,
    scenario_to_toml as scenario_to_toml,
)
from .study_file import (
    StudyFile as StudyFile,
    is_study as is_study,
    read_catch_and_effort as read_catch_and_effort,
    read_study as read_study,
)
