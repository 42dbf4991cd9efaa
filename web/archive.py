"""A report as one download."""

import io
import zipfile
from collections.abc import Mapping


def as_one_file(name: str, files: Mapping[str, bytes]) -> tuple[str, bytes]:
    """The name and the bytes: an archive, if the report has its plots beside it."""
    if len(files) == 1:
        return name, files[""]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, data in files.items():
            archive.writestr(member or name, data)
    return f"{name.rpartition('.')[0]}.zip", packed.getvalue()
