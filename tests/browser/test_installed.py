"""The package as users get it: from a wheel or a git address, run outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser import driver

SHIPPED = ("app.py", "pages", "core", "assets", ".streamlit")
METADATA = ("pyproject.toml", "requirements.txt", "README.md", "LICENSE")


def run(*words, **options):
    return subprocess.run(words, check=True, capture_output=True, text=True, **options).stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    for name in SHIPPED + METADATA:
        if (driver.ROOT / name).is_dir():
            shutil.copytree(
                driver.ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.pyc")
            )
        else:
            shutil.copy(driver.ROOT / name, folder)
    return folder


def wheel(source, scratch):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", scratch, source)
    (built,) = scratch.glob("*.whl")
    tops = {name.split("/")[0] for name in zipfile.ZipFile(built).namelist()}
    assert {top for top in tops if not top.endswith(".dist-info")} == {"curvemap"}
    return built


def git_address(source, scratch):
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.org")
    for words in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        run("git", *words, cwd=source)
    return f"git+{source.as_uri()}"


def installed(origin, source, scratch):
    target = scratch / origin.__name__
    options = (
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--no-compile",
        "--target",
        target,
    )
    run(sys.executable, "-m", "pip", "install", *options, origin(source, scratch))
    return target


@pytest.fixture(scope="module")
def target(source, tmp_path_factory):
    return installed(wheel, source, tmp_path_factory.mktemp("installed"))


def test_a_git_address_installs_the_same_files_as_the_wheel(source, target, tmp_path):
    def files(site):
        paths = [site / "bin" / "curvemap", *(site / "curvemap").rglob("*")]
        kept = [path for path in paths if path.is_file() and path.suffix != ".pyc"]
        return {path.relative_to(site): path.read_bytes() for path in kept}

    assert files(installed(git_address, source, tmp_path)) == files(target)


def test_the_installed_commands(target, tmp_path, small, browser):
    command, environment = target / "bin" / "curvemap", {"PYTHONPATH": str(target)}

    files = {"areas": "areas.geojson", "curves": "curves.csv", "outcome": "outcome.csv"}
    flags = [f"--{role}={small / name}" for role, name in files.items()]
    printed = run(command, "compare", *flags, "--json", cwd=tmp_path, env=os.environ | environment)
    assert json.loads(printed)["models"]["FPC"]["rho"] == pytest.approx(0.744517, abs=1e-4)

    with driver.server([command], cwd=tmp_path, **environment) as address:
        visitor = driver.Visitor(browser, address)
        visitor.open()
        visitor.click("Open Simulated epidemic")
        expect(visitor.page.locator(".maps[data-painted]").first).to_be_attached()
        visitor.go("Fit")
        # The theme's colour shows that the project's settings were found.
        chosen = visitor.page.get_by_role("radio", name="Results", exact=True)
        expect(chosen).to_have_css("color", "rgb(11, 110, 138)")
        assert visitor.outside_requests == []
        visitor.context.close()
