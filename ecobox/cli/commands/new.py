"""`ecobox new`: an example to start from."""

import os
import shlex
from pathlib import Path
from typing import Annotated

from ecobox.cli.options import argument, option
from ecobox.cli.printing import print_message, print_warning
from ecobox.io.examples import example_path, find_data_files, list_examples
from ecobox.io.files import file_error, has_content, write_together
from ecobox.text import list_names

_EXAMPLE_HELP = f"Write this example: {', '.join(list_examples())}."


def new(
    folder: Annotated[Path, argument("DIR", "The folder to write to.")],
    example: Annotated[str | None, option("NAME", _EXAMPLE_HELP)] = None,
) -> None:
    """Write a commented example model to start from.

    Without --example, the model of a small bay is written to DIR/model.toml. With --example all,
    every example is written. Existing files are never replaced.

    \b
    Examples:
      ecobox new bay
      ecobox new bay --example trawling
    """
    if example == "all":
        source = example_path()
        files = [path for ending in ("toml", "csv") for path in source.parent.rglob(f"*.{ending}")]
    else:
        source = example_path(example or "bay")
        files = find_data_files(source)
    target = folder / (source.name if example else "model.toml")
    if os.path.lexists(target):
        raise file_error(target, "the file exists, and was not replaced. Choose another folder.")
    contents = {folder / file.relative_to(source.parent): file.read_bytes() for file in files}
    contents[target] = source.read_bytes()
    write_together({path: data for path, data in contents.items() if not os.path.lexists(path)})
    if kept := [str(path) for path, data in contents.items() if not has_content(path, data)]:
        text = "these files were kept, so the example will use them in place of its own"
        print_warning(f"{text}: {list_names(kept)}.")
    written = f"the examples to {folder}. Try" if example == "all" else f"{target}. Edit it, then"
    print_message(f"Wrote {written}: ecobox run {shlex.quote(target.as_posix())}")
