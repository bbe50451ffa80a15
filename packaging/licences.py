"""Prints the licences of the program and of all that it holds: licences.py TARGET"""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OWN = ["packaging/copyright", "LICENSE-MIT", "LICENSE-APACHE", "assets/LICENSE-FONTS"]
RULE = "=" * 78


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8", check=True
    ).stdout


def main(target: str) -> None:
    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()[1:]}
    metadata = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))
    # Many libraries share a text, which is printed once.
    users: dict[str, list[str]] = defaultdict(list)
    for package in metadata["packages"]:
        name = f"{package['name']} v{package['version']}"
        if name not in linked:
            continue
        folder = Path(package["manifest_path"]).parent
        files = [
            file
            for file in sorted(folder.iterdir())
            if file.is_file() and file.name.upper().startswith(("LICEN", "COPYING", "NOTICE"))
        ]
        texts = [file.read_text(encoding="utf-8", errors="replace") for file in files]
        for text in texts or [f"Licensed under {package['license']}. See {package['repository']}.\n"]:
            users[text].append(name)

    parts = [(ROOT / name).read_text(encoding="utf-8") for name in OWN]
    parts += [f"{RULE}\nThe libraries {', '.join(names)}\n{RULE}\n\n{text}" for text, names in users.items()]
    sys.stdout.buffer.write("\n".join(parts).encode())


if __name__ == "__main__":
    main(sys.argv[1])
