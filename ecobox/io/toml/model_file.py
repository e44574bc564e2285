"""Read and write a model file."""

from ecobox.errors import Problem
from ecobox.io.data_references import DataFiles
from ecobox.io.toml.formatting import format_key, format_pairs, format_table
from ecobox.io.toml.parsing import FORMAT, HEADER, parse_toml, pop_format
from ecobox.model import SECTIONS, Model, build_model, name_part, refuse_too_many


def read_toml(text: str, data_files: DataFiles) -> Model:
    """Build a model from the text of a model file, and read the data files that it names."""
    headers = (header.group("section", "end") for header in HEADER.finditer(text))
    refuse_too_many(sum(header == ("groups", "]") for header in headers), "group")
    problems: list[Problem] = []
    fields = parse_toml(text, problems)
    pop_format(fields)
    for section, noun in SECTIONS.items():
        if isinstance(parts := fields.get(section), dict):
            for name, part in parts.items():
                problems += data_files.insert_data(part, name_part(noun, name))
    return build_model(fields, problems)


def model_to_toml(model: Model) -> str:
    """Format a model as the text of a new model file."""
    document = model.to_dict()
    sections = {section: document.pop(section, {}) for section in SECTIONS}
    blocks = [format_pairs({"format": FORMAT} | document)]
    for section, parts in sections.items():
        for name, fields in parts.items():
            blocks += format_table(f"{section}.{format_key(name)}", fields)
    return "\n".join(blocks)
