"""Builds the zip that users unpack into custom_components/virtual_pyranometer."""

import argparse
import json
from pathlib import Path
import re
import subprocess
import sys
from zipfile import ZIP_DEFLATED, ZipFile

_ROOT = Path(__file__).resolve().parents[2]
_INTEGRATION = _ROOT / "custom_components" / "virtual_pyranometer"
_SHIPPED = {".py", ".json", ".npz", ".yaml", ".js", ".html", ".png", ".typed"}
_REMOTE = re.compile(
    r"(?:(?:https?|ssh|git)://(?:[^@/]+@)?(?P<host>[^/:]+)(?P<port>:\d+)?/"
    r"|[^@/]+@(?P<scp_host>[^/:]+):)"
    r"(?P<path>[^?#]+?)(?:\.git)?/?"
)


def web_address(remote: str) -> str | None:
    """Return the web address of a git remote, without any credentials."""
    if (match := _REMOTE.fullmatch(remote)) is None:
        return None
    port = match["port"] if match["port"] and remote.startswith("http") else ""
    return f"https://{match['host'] or match['scp_host']}{port}/{match['path']}"


def linked_manifest(repository: str) -> str:
    """Return the manifest with its links, in the key order that hassfest requires."""
    manifest = json.loads((_INTEGRATION / "manifest.json").read_text(encoding="utf-8"))
    manifest |= {"documentation": repository, "issue_tracker": f"{repository}/issues"}
    first = {key: manifest.pop(key) for key in ("domain", "name")}
    return json.dumps(first | dict(sorted(manifest.items())), indent=2) + "\n"


def write_zip(path: Path, manifest: str) -> None:
    """Write the integration's files at the root of a zip, as HACS expects."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with ZipFile(path, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr("manifest.json", manifest)
        for file in sorted(_INTEGRATION.rglob("*")):
            if file.suffix in _SHIPPED and file.name != "manifest.json":
                archive.write(file, file.relative_to(_INTEGRATION))


def _origin() -> str:
    command = ["git", "-C", str(_ROOT), "remote", "get-url", "origin"]
    try:
        return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return ""


def main() -> None:
    """Build the zip, and print its path."""
    parser = argparse.ArgumentParser(prog="scripts/release", description=__doc__)
    parser.add_argument(
        "--repository", metavar="URL", help="default: the git remote named origin"
    )
    parser.add_argument(
        "--output", type=Path, default=_ROOT / "dist" / "virtual_pyranometer.zip"
    )
    parser.add_argument(
        "--write-manifest",
        action="store_true",
        help="also put the links into the checkout's manifest.json",
    )
    args = parser.parse_args()
    if (repository := web_address(args.repository or _origin().strip())) is None:
        source = "--repository" if args.repository else "The git remote origin"
        sys.exit(f"{source} gives no web address. Pass --repository=https://HOST/PATH")
    manifest = linked_manifest(repository)
    write_zip(args.output, manifest)
    if args.write_manifest:
        (_INTEGRATION / "manifest.json").write_text(manifest, encoding="utf-8")
    print(args.output)


if __name__ == "__main__":
    main()
