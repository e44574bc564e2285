from .backups import has_content as has_content, write_with_backups as write_with_backups
from .paths import (
    PathLike as PathLike,
    as_path as as_path,
    file_error as file_error,
    ignore_folders as ignore_folders,
    name_file_in_errors as name_file_in_errors,
    resolve_reference as resolve_reference,
)
from .reading import NO_SUCH_FILE as NO_SUCH_FILE, read_bytes as read_bytes
from .result_recognition import REPORT as REPORT, RESULT_TABLES as RESULT_TABLES
from .results_folder import is_result_file as is_result_file, replace_results as replace_results
from .writing import (
    FileContents as FileContents,
    is_one_of as is_one_of,
    refuse_to_overwrite as refuse_to_overwrite,
    write_atomically as write_atomically,
    write_together as write_together,
)
