import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LITTER = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info")
BESIDE_THE_PACKAGE = ("tests", "scripts", "docs", "benchmarks")
TEN = "523.6 523.5 523.4 523.5 523.6 523.4 523.5 523.5 523.6 523.4"


def python(*arguments, cwd, **variables):
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=cwd,
        env={**os.environ, "PYTHONIOENCODING": "utf-8", **variables},
        capture_output=True,
        encoding="utf-8",
        timeout=240,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_under(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the project, so that building leaves nothing in the checkout."""
    copy = tmp_path_factory.mktemp("source")
    for path in ROOT.iterdir():
        if (path / "__init__.py").exists() or (path.name in BESIDE_THE_PACKAGE and path.is_dir()):
            shutil.copytree(path, copy / path.name, ignore=LITTER)
        elif path.suffix in (".py", ".typed", ".md") or path.name in ("pyproject.toml", "LICENSE"):
            shutil.copy(path, copy)
    return copy


@pytest.fixture(scope="module")
def installed(source, tmp_path_factory):
    """The wheel, unpacked as an installer would."""
    work = tmp_path_factory.mktemp("wheel")
    shutil.copytree(source, work / "project")
    python("-m", "build", "--wheel", "--no-isolation", "-o", "dist", "project", cwd=work)
    with zipfile.ZipFile(next(work.glob("dist/*.whl"))) as wheel:
        wheel.extractall(work / "site")
    return work / "site"


def test_wheel_holds_every_source_and_data_file_and_nothing_else(source, installed):
    packages = {path.parent.name for path in source.glob("*/__init__.py")}
    expected = {name for name in files_under(source) if name.split("/")[0] in packages}
    expected |= {"__init__.py", "__main__.py", "py.typed"}
    assert files_under(installed / "mesurage") == expected
    [metadata] = installed.glob("mesurage-*.dist-info")
    assert {path.name for path in installed.iterdir()} == {"mesurage", metadata.name}
    assert "licenses/LICENSE" in files_under(metadata)


def test_wheel_works_beside_a_users_own_modules(source, installed, tmp_path):
    for path in source.glob("*/__init__.py"):
        (tmp_path / f"{path.parent.name}.py").write_text("raise SystemExit('shadowed')")
    place = {"cwd": tmp_path, "PYTHONPATH": str(installed), "PYTHONDONTWRITEBYTECODE": "1"}
    origin = python("-c", "import mesurage; print(mesurage.__file__)", **place)
    assert Path(origin.strip()).is_relative_to(installed)
    typed = ("series", *TEN.split(), "--name", "R", "--unit", "ohm", "--accuracy", "0,5%L + 2 dgt")
    assert "R = 523,5 Ω avec u(R) = 1,7 Ω" in python(
        "-m", "mesurage", *typed, "--lang", "fr", **place
    )
    simulated = ("measure", "sim:34461a", "--function", "dcv", "-n", "2", "--json")
    assert '"results"' in python("-m", "mesurage", *simulated, **place)
