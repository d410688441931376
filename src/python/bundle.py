"""Builds lgd with its own .NET runtime and libtorch, for machines that have neither. Needs the .NET SDK and Python 3.11.

    python src/python/bundle.py wheel      the Python package with lgd inside
    python src/python/bundle.py archive    lgd alone, to unpack anywhere
"""

import argparse
import base64
import hashlib
import json
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PROJECT = tomllib.loads((HERE / "pyproject.toml").read_text(encoding="utf-8"))["project"]

# The platforms that libtorch is packaged for, by .NET's names and by the wheel's.
WHEEL_TAGS = {"linux-x64": "linux_x86_64", "win-x64": "win_amd64", "osx-arm64": "macosx_14_0_arm64"}
OWN_RUNTIME = {"Windows": "win-x64", "Darwin": "osx-arm64"}.get(platform.system(), "linux-x64")


def publish(runtime: str, folder: Path) -> None:
    if shutil.which("dotnet") is None:
        sys.exit("error: dotnet is not on the PATH. Install the .NET 10 SDK to build a bundle; its users will not need it.")
    command = [
        "dotnet", "publish", str(ROOT / "src" / "LearnedGradient.Cli"), "-c", "Release", "-r", runtime, "--self-contained",
        "-o", str(folder), f"-p:TorchPlatform={runtime}", "-p:PackAsTool=false", "-p:RunAnalyzers=false", "-v", "quiet",
    ]
    if subprocess.call(command) != 0:
        sys.exit(f"error: lgd could not be published for {runtime}. See the messages above.")
    copy_licences(folder)


def copy_licences(program: Path) -> None:
    """Ours, and the texts that the bundled packages carry. The others only name a standard licence."""
    shutil.copy(ROOT / "LICENSE", program)
    cache = subprocess.check_output(["dotnet", "nuget", "locals", "global-packages", "--list"], text=True).split(": ", 1)[1]
    for library in json.loads((program / "lgd.deps.json").read_text(encoding="utf-8"))["libraries"]:
        package = Path(cache.strip(), library.removeprefix("runtimepack.").lower())
        for text in package.glob("*"):
            if text.is_file() and re.search("licen[cs]e|notice", text.name, re.IGNORECASE):
                (folder := program / "licences" / package.parent.name).mkdir(parents=True, exist_ok=True)
                shutil.copyfile(text, folder / text.name)


def write_wheel(program: Path, tag: str, target: Path) -> None:
    """By hand, since a build backend would take the program for pure Python, and adds nothing else."""
    package, details = HERE / "learnedgradient", f"learnedgradient-{PROJECT['version']}.dist-info"
    files = {f"learnedgradient/{path.name}": path for path in [*package.glob("*.py"), package / "py.typed"]}
    for path in filter(Path.is_file, program.rglob("*")):
        files[f"learnedgradient/bin/{path.relative_to(program).as_posix()}"] = path
    texts = {
        "METADATA": [
            "Metadata-Version: 2.1", f"Name: {PROJECT['name']}", f"Version: {PROJECT['version']}",
            f"Summary: {PROJECT['description']}", f"License: {PROJECT['license']['text']}",
            f"Requires-Python: {PROJECT['requires-python']}", *(f"Requires-Dist: {need}" for need in PROJECT["dependencies"]),
        ],
        "WHEEL": ["Wheel-Version: 1.0", "Generator: bundle.py", "Root-Is-Purelib: false", f"Tag: py3-none-{tag}"],
        "entry_points.txt": ["[console_scripts]", "lgd = learnedgradient.__main__:main"],
    }

    record = []
    with zipfile.ZipFile(target, "w", strict_timestamps=False) as wheel:
        def add(name: str, data: bytes) -> None:
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, (0o100755 if name.endswith("/lgd") else 0o100644) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
            digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
            record.append(f"{name},sha256={digest},{len(data)}")

        for name, path in sorted(files.items()):
            add(name, path.read_bytes())
        for name, lines in texts.items():
            add(f"{details}/{name}", "\n".join([*lines, ""]).encode())
        add(f"{details}/RECORD", "\n".join([*record, f"{details}/RECORD,,", ""]).encode())


def write_archive(program: Path, target: Path) -> None:
    if target.suffix == ".zip":
        shutil.make_archive(str(target.with_suffix("")), "zip", program.parent, program.name)
    else:
        with tarfile.open(target, "w:gz", compresslevel=6) as archive:
            archive.add(program, program.name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kinds", nargs="+", choices=["wheel", "archive"])
    parser.add_argument("--runtime", choices=list(WHEEL_TAGS), default=OWN_RUNTIME, help="the platform [default: this one]")
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "artifacts" / "bundles", help="the folder to write to")
    args = parser.parse_args()
    try:
        args.output.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(dir=args.output)
    except OSError as error:
        sys.exit(f"error: {args.output}: {error.strerror}. Give another folder with -o.")

    with scratch as folder:
        program, tag = Path(folder).resolve() / f"lgd-{PROJECT['version']}-{args.runtime}", WHEEL_TAGS[args.runtime]
        publish(args.runtime, program)
        for kind in args.kinds:
            if kind == "wheel":
                built = Path(folder) / f"learnedgradient-{PROJECT['version']}-py3-none-{tag}.whl"
                write_wheel(program, tag, built)
            else:
                built = Path(folder) / (program.name + (".zip" if args.runtime == "win-x64" else ".tar.gz"))
                write_archive(program, built)
            print(f"Wrote {built.replace(args.output / built.name)}")


if __name__ == "__main__":
    main()
