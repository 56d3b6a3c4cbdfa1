"""Build a wheel, install it into an empty environment, and run every example and the pages from another folder.

    python tools/check_wheel.py [--lowest]

Dependencies come at the versions in requirements.lock, or with --lowest at the lowest that pyproject.toml allows.
"""

import socket
import subprocess
import sys
import tempfile
import tomllib
import venv
from itertools import cycle
from pathlib import Path
from zipfile import ZipFile

import requests
from requests.adapters import HTTPAdapter, Retry

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PAGES = ("/", "/check/ua-outdoor?lang=uk", "/assessments", "/assets/base.css", "/docs", "/openapi.json")


def run(*command: object, cwd: Path = ROOT) -> None:
    subprocess.run([str(part) for part in command], cwd=cwd, check=True, stdout=subprocess.DEVNULL)


def assert_complete(wheel: Path) -> None:
    """Translations, tables, migrations, templates and static files are all in it."""
    packed = set(ZipFile(wheel).namelist())
    for package in (ROOT / folder for folder in PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]):
        files = [file for file in package.rglob("*") if file.is_file() and "__pycache__" not in file.parts]
        if lacking := {file.relative_to(package.parent).as_posix() for file in files} - packed:
            sys.exit(f"The wheel lacks {sorted(lacking)}")


def lowest_versions() -> list[str]:
    return [requirement.replace(">=", "==") for requirement in PROJECT["project"]["dependencies"]]


def run_examples(hazbound: Path, folder: Path) -> None:
    jobs = [
        *((example, "check", "--pdf") for example in sorted(ROOT.glob("examples/*.json"))),
        *((example, "regions", "--pdf") for example in sorted(ROOT.glob("examples/regions/*.json"))),
        (ROOT / "examples" / "register.csv", "batch", "--ruleset", "ua-outdoor", "--out"),
    ]
    for (example, verb, *options), lang in zip(jobs, cycle(("en", "uk", "ru"))):
        pdf = folder / f"{verb}-{example.stem}.pdf"
        run(hazbound, verb, example, *options, pdf, "--lang", lang, cwd=folder)
        print(f"{verb} {example.name}: {pdf.stat().st_size} bytes of PDF in {lang}")


def open_pages(hazbound: Path, folder: Path) -> None:
    """Starting the service also runs the migrations."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [hazbound, "serve", "--port", str(port), "--data", folder / "data"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as server, requests.Session() as client:
        client.trust_env = False
        client.mount("http://", HTTPAdapter(max_retries=Retry(connect=30, backoff_factor=0.5, backoff_max=2)))
        try:
            for page in PAGES:
                client.get(f"http://127.0.0.1:{port}{page}", timeout=60).raise_for_status()
        finally:
            server.terminate()


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder)
        (wheel,) = folder.glob("*.whl")
        assert_complete(wheel)
        venv.create(folder / "env", with_pip=True)
        scripts = folder / "env" / "bin"
        versions = lowest_versions() if "--lowest" in sys.argv else ["--constraint", ROOT / "requirements.lock"]
        run(scripts / "pip", "install", "--quiet", wheel, *versions)
        run_examples(scripts / "hazbound", folder)
        open_pages(scripts / "hazbound", folder)


if __name__ == "__main__":
    main()
